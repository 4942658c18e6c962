// An app that knows nothing of the mock. Its argument names the client that it uses.

const URL = "https://tray.io/graphql";
const headers = { authorization: `Bearer ${process.env.TRAY_MOCK_MASTER_TOKEN}`, "content-type": "application/json" };
const query = "{ __typename }";
const viaFetch = async (send) => (await (await send(URL, { method: "POST", headers, body: JSON.stringify({ query }) })).json()).data;
const viaAxios = async (axios) => (await axios.post(URL, { query }, { headers })).data.data;

const clients = {
  fetch: () => viaFetch(fetch),
  "node-fetch": () => viaFetch(require("node-fetch")),
  axios: () => viaAxios(require("axios")),
  axios0: () => viaAxios(require("axios0")),
  async https() {
    const reply = await new Promise((resolve, reject) => {
      require("node:https").request(URL, { method: "POST", headers }, resolve).on("error", reject).end(JSON.stringify({ query }));
    });
    return (await require("node:stream/consumers").json(reply)).data;
  },
  "graphql-request": () => require("graphql-request").request(URL, query, {}, headers),
};
clients[process.argv[2]]().then((data) => console.log(JSON.stringify({ data })));

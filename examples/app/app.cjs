// The app that docs/testing.md tests.

const { TRAY_URL: URL = "https://tray.io/graphql", TRAY_MASTER_TOKEN: MASTER } = process.env;
const LEADS = "50100000-0000-4000-8000-000000000001";

async function post(url, body, token) {
  const headers = { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) };
  const send = () => fetch(url, { method: "POST", headers, body: JSON.stringify(body) });
  let reply = await send();
  if (reply.status === 503) reply = await send();
  if (!reply.ok) throw new Error(`Tray answered ${reply.status}`);
  return reply.json();
}

async function call(token, query, id) {
  const { data, errors } = await post(URL, { query, variables: { id } }, token);
  if (errors) throw new Error(errors[0].message);
  return data && Object.values(data)[0];
}

async function signUp(name) {
  const query = 'mutation ($id: String!) { createExternalUser(input: {name: "Test User", externalUserId: $id}) { userId } }';
  return { userId: (await call(MASTER, query, name)).userId, refreshAt: 0 };
}

async function tokenOf(customer) {
  if (Date.now() >= customer.refreshAt) {
    const query = "mutation ($id: ID!) { authorize(input: {userId: $id}) { accessToken } }";
    customer.token = (await call(MASTER, query, customer.userId)).accessToken;
    customer.refreshAt = Date.now() + 47 * 3600_000;
  }
  return customer.token;
}

async function whoIs(customer) {
  return (await call(await tokenOf(customer), "{ viewer { details { name } } }")).details.name;
}

async function install(customer) {
  const create = `mutation ($id: ID!) { createSolutionInstance(input: {solutionId: $id, instanceName: "Leads"}) {
    solutionInstance { id workflows { edges { node { triggerUrl } } } } } }`;
  customer.instance = (await call(await tokenOf(customer), create, LEADS)).solutionInstance;
  const generate = "mutation ($id: ID!) { generateAuthorizationCode(input: {userId: $id}) { authorizationCode } }";
  const code = (await call(MASTER, generate, customer.userId)).authorizationCode;
  return `https://embedded.tray.io/external/solutions/acme/configure/${customer.instance.id}?code=${code}`;
}

async function enable(customer) {
  const query = `mutation ($id: ID!) { updateSolutionInstance(input: {
    solutionInstanceId: $id, enabled: true, errorOnEnablingWithMissingValues: true}) { __typename } }`;
  await call(await tokenOf(customer), query, customer.instance.id);
}

const sendEvent = (customer, event) => post(customer.instance.workflows.edges[0].node.triggerUrl, event);
const closeAccount = (customer) => call(MASTER, "mutation ($id: ID!) { removeExternalUser(input: {userId: $id}) { __typename } }", customer.userId);

module.exports = { closeAccount, enable, install, sendEvent, signUp, whoIs };

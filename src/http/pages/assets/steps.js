// The playground's ready-made operations, and the ids that they pass along.

/** @typedef {Record<string, string | undefined>} Known */
/**
 * @typedef {object} Step
 * @property {string} title
 * @property {boolean} [asUser]
 * @property {string} query
 * @property {(known: Known) => object} [variables]
 */

/** @type {(known: Known) => object} */
const theUser = ({ userId = "create a user first" }) => ({ userId });

/** @type {Step[]} */
export const STEPS = [
  {
    title: "Create a user",
    query: `mutation (
  $name: String!
  $externalUserId: String!
) {
  createExternalUser(input: {
    name: $name
    externalUserId: $externalUserId
    isTestUser: true
  }) {
    userId
  }
}`,
    variables: () => ({ name: "Test User", externalUserId: `customer-${Math.random().toString(36).slice(2, 7)}` }),
  },
  {
    title: "List users",
    query: `query {
  users(last: 10) {
    edges {
      node { id name externalUserId }
    }
    pageInfo { hasPreviousPage }
  }
}`,
  },
  {
    title: "Update the user",
    query: `mutation ($userId: ID!) {
  updateExternalUser(input: {
    userId: $userId
    name: "Renamed User"
  }) {
    user { id name externalUserId }
  }
}`,
    variables: theUser,
  },
  {
    title: "Mint a token",
    query: `mutation ($userId: ID!) {
  authorize(input: {userId: $userId}) {
    accessToken
  }
}`,
    variables: theUser,
  },
  {
    title: "List solutions",
    asUser: true,
    query: `query {
  viewer {
    details { name }
    solutions {
      edges {
        node { id title tags }
      }
    }
  }
}`,
  },
  {
    title: "Create an instance",
    asUser: true,
    query: `mutation ($solutionId: ID!) {
  createSolutionInstance(input: {
    solutionId: $solutionId
    instanceName: "My integration"
  }) {
    solutionInstance { id name enabled }
  }
}`,
    variables: ({ solutionId = "list solutions first" }) => ({ solutionId }),
  },
  {
    title: "Mint a wizard code",
    query: `mutation ($userId: ID!) {
  generateAuthorizationCode(input: {
    userId: $userId
  }) {
    authorizationCode
  }
}`,
    variables: theUser,
  },
  {
    title: "Enable the instance",
    asUser: true,
    query: `mutation ($instanceId: ID!) {
  updateSolutionInstance(input: {
    solutionInstanceId: $instanceId
    enabled: true
  }) {
    solutionInstance {
      id
      enabled
      configValues { externalId value }
      authValues { externalId authId }
    }
  }
}`,
    variables: ({ instanceId = "create an instance first" }) => ({ instanceId }),
  },
  {
    title: "Remove the user",
    query: `mutation ($userId: ID!) {
  removeExternalUser(input: {userId: $userId}) {
    clientMutationId
  }
}`,
    variables: theUser,
  },
];

/**
 * @param {any} data The `data` of a response.
 * @returns {Known} What later steps can use from it.
 */
export function learn(data) {
  const found = {
    userId: data?.createExternalUser?.userId,
    token: data?.authorize?.accessToken,
    code: data?.generateAuthorizationCode?.authorizationCode,
    solutionId: data?.viewer?.solutions?.edges?.[0]?.node?.id,
    instanceId: data?.createSolutionInstance?.solutionInstance?.id,
  };
  return Object.fromEntries(Object.entries(found).filter(([, value]) => typeof value === "string"));
}

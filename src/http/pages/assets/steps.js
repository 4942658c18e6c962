// The playground's ready-made operations. placeholders.js puts the current ids in place of their marks.

/**
 * @typedef {object} Step
 * @property {string} title
 * @property {boolean} [asUser]
 * @property {number} [status] The refusal that it is meant to get.
 * @property {string} query
 * @property {() => object} [variables]
 */

/** @returns {{name: string, externalUserId: string}} */
export function newUser() {
  return { name: "Test User", externalUserId: `customer-${Math.random().toString(36).slice(2, 7)}` };
}

/** @type {() => object} */
const theUser = () => ({ userId: "{{userId}}" });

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
    isTestUser: false
  }) {
    userId
  }
}`,
    variables: newUser,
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
    isTestUser: true
  }) {
    user { id name isTestUser }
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
    variables: () => ({ solutionId: "{{solutionId}}" }),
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
    variables: () => ({ instanceId: "{{instanceId}}" }),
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
  {
    title: "Try their token",
    asUser: true,
    status: 403,
    query: `# Removing a user ends their tokens, so this gets 403.
query {
  viewer {
    details { name }
  }
}`,
  },
];


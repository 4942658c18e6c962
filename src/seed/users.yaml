
users:
  - id: 05e40000-0000-4000-8000-000000000001
    name: Test User
    externalUserId: customer-1
    isTestUser: true
    # A token lasts 2 days from loading, unless `expiresAt` says otherwise.
    accessTokens:
      - {token: customer-1-token, expiresAt: "2100-01-01T00:00:00Z"}
    authentications:
      - id: a0740000-0000-4000-8000-000000000001
        name: Team Slack
        serviceId: 5e41c000-0000-4000-8000-000000000001
    solutionInstances:
      - id: 14570000-0000-4000-8000-000000000001
        name: Sales alerts
        solutionId: 50100000-0000-4000-8000-000000000001
        enabled: true
        configValues:
          - {externalId: external_channel, value: "#sales"}
        authValues:
          - externalId: external_slack_authentication
            authId: a0740000-0000-4000-8000-000000000001

# What the container starts from. An edit reaches it within two seconds. docs/seeds.md describes the format.
version: 1

services:
  - {id: 5e41c000-0000-4000-8000-000000000001, name: slack, title: Slack}

solutions:
  - id: 50100000-0000-4000-8000-000000000001
    title: Alerts to Slack
    configSlots:
      - {externalId: external_channel, title: Channel, defaultValue: "#alerts"}
    authSlots:
      - externalId: external_slack_authentication
        title: Slack account
        serviceId: 5e41c000-0000-4000-8000-000000000001

users:
  - id: 05e40000-0000-4000-8000-000000000001
    name: Test User
    externalUserId: customer-1
    accessTokens:
      - {token: dev-user-token, expiresAt: "2100-01-01T00:00:00Z"}

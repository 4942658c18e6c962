# A tray-mock seed. Every section is optional, and so is every `id`.
version: 1

services:
  - id: 5e41c000-0000-4000-8000-000000000001
    name: slack
    title: Slack
    version: "1"
    authType: oauth
    environments:
      - {id: e4710000-0000-4000-8000-000000000001, title: Production, name: production}
  - id: 5e41c000-0000-4000-8000-000000000002
    name: salesforce
    title: Salesforce
    version: "1"
    authType: oauth
    environments:
      - {id: e4710000-0000-4000-8000-000000000002, title: Production, name: production}
      - {id: e4710000-0000-4000-8000-000000000003, title: Sandbox, name: sandbox}

solutions:
  - id: 50100000-0000-4000-8000-000000000001
    title: Leads to Slack
    description: Posts each new Salesforce lead to a Slack channel.
    tags: [sales, slack]
    customFields:
      - {key: plan, value: pro}
    configSlots:
      - {externalId: external_channel, title: Channel}
      # Values are written plainly here. The API returns them stringified.
      - {externalId: external_min_score, title: Minimum lead score, defaultValue: 50}
    authSlots:
      - externalId: external_slack_authentication
        title: Slack account
        serviceId: 5e41c000-0000-4000-8000-000000000001
      - externalId: external_salesforce_authentication
        title: Salesforce account
        serviceId: 5e41c000-0000-4000-8000-000000000002
    workflows:
      - {id: f1040000-0000-4000-8000-000000000001, name: Post new leads, webhook: true}
  - id: 50100000-0000-4000-8000-000000000002
    title: Daily digest
    description: Emails a summary of the day's activity.
    tags: [reporting]
    configSlots:
      - {externalId: external_recipient, title: Recipient, defaultValue: team@example.com}
      - {externalId: external_weekends, title: Send at weekends, defaultValue: false}
      # The wizard does not show a hidden slot; the app fills it.
      - {externalId: external_tenant, title: Tenant, defaultValue: default, hidden: true}
    workflows:
      - {id: f1040000-0000-4000-8000-000000000002, name: Send digest}

# What `callConnector` answers. Add `version` or `input` to match more narrowly.
connectors:
  - connector: slack
    operation: list_channels
    output:
      channels:
        - {id: C001, name: general}
        - {id: C002, name: sales}
  - connector: salesforce
    operation: find_records
    output:
      records:
        - {Id: 00Q000000000001, Company: Example Ltd}

# What REST lists, and checks a call's input against. Entries above need no description.
connectorVersions:
  - name: salesforce
    version: "1.0"
    title: Salesforce
    operations:
      - name: find_records
        title: Find records
        inputSchema:
          type: object
          properties:
            object: {type: string, title: Record type, enum: [Lead, Account, Contact]}
            limit: {type: integer, title: Limit, minimum: 1}
          required: [object]

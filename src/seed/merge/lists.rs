//! The lists that a merge follows item by item.

pub struct List {
    /// Its key in the item that has it.
    pub key: &'static str,
    /// What the log calls an item.
    pub kind: &'static str,
    pub role: Role,
    /// The key of an item's id.
    pub id: &'static str,
    /// The key that an item without an id is found by.
    pub name: &'static str,
    /// The key that may still tell an item after its name has changed.
    pub mark: &'static str,
    /// The key by which other items refer to one of these.
    pub called: &'static str,
    /// What follows the seed. Keys with a space between them make one field.
    pub fields: &'static [&'static str],
}

#[derive(PartialEq)]
pub enum Role {
    /// The seed is where it comes from, so an item that pairs with a row of the API's replaces it.
    Catalogue,
    /// No two have the same name, and an app stores their ids.
    User,
    /// It belongs to a user or the master.
    Owned,
    /// It belongs to an instance. Once the API has changed it, no seed drops it.
    Value,
}

/// The account is the one item that all the lists are in.
pub const ACCOUNT: List = List {
    key: "",
    kind: "account",
    role: Role::Catalogue,
    id: "id",
    name: "name",
    mark: "",
    called: "",
    fields: &["connectors", "connectorVersions"],
};

pub const SERVICES: List = List {
    key: "services",
    kind: "service",
    called: "serviceId",
    fields: &["name", "title", "version", "icon", "authType"],
    ..ACCOUNT
};

pub const ENVIRONMENTS: List = List {
    key: "environments",
    kind: "environment",
    name: "title",
    called: "serviceEnvironmentId",
    fields: &[
        "title",
        "name",
        "authenticationType",
        "userDataSchema",
        "credentialsSchema",
        "scopes",
    ],
    ..ACCOUNT
};

pub const SOLUTIONS: List = List {
    key: "solutions",
    kind: "solution",
    name: "title",
    called: "solutionId",
    fields: &[
        "title",
        "description",
        "tags",
        "customFields",
        "configSlots",
        "authSlots",
    ],
    ..ACCOUNT
};

pub const WORKFLOWS: List = List {
    key: "workflows",
    kind: "workflow",
    called: "sourceWorkflowId",
    fields: &["name", "webhook", "reply"],
    ..ACCOUNT
};

pub const USERS: List = List {
    key: "users",
    kind: "user",
    role: Role::User,
    name: "externalUserId",
    fields: &["name", "externalUserId", "isTestUser"],
    ..ACCOUNT
};

pub const CODES: List = List {
    key: "authorizationCodes",
    kind: "code",
    role: Role::Owned,
    id: "code",
    fields: &["expiresAt"],
    ..ACCOUNT
};

pub const AUTHENTICATIONS: List = List {
    key: "authentications",
    kind: "authentication",
    role: Role::Owned,
    mark: "serviceId",
    called: "authId",
    fields: &[
        "name",
        "serviceId serviceEnvironmentId",
        "scopes",
        "hidden",
        "customFields",
    ],
    ..ACCOUNT
};

pub const INSTANCES: List = List {
    key: "solutionInstances",
    kind: "instance",
    role: Role::Owned,
    mark: "solutionId",
    fields: &["name", "solutionId", "enabled", "created"],
    ..ACCOUNT
};

pub const CONFIG_VALUES: List = List {
    key: "configValues",
    kind: "slot",
    role: Role::Value,
    id: "externalId",
    name: "externalId",
    fields: &["value rawValue"],
    ..ACCOUNT
};

pub const AUTH_VALUES: List = List {
    key: "authValues",
    fields: &["authId"],
    ..CONFIG_VALUES
};

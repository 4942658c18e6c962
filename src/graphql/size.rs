//! Tells before an operation runs whether it may go through many rows, and so take long. Moving every
//! request of a large account aside would be simpler, but makes a small one 2.5 times as costly.

use super::check::{Field, Plan};
use super::resolvers::input::Input;
use crate::limits;
use crate::store::view::Identity;
use crate::tray::Caller;

/// The lists that grow with an account.
const LISTS: [&str; 3] = ["users", "solutionInstances", "authentications"];
/// The root fields that touch few rows, apart from those lists. Any other may touch all that its
/// caller can see.
const QUICK: [&str; 12] = [
    "viewer",
    "users",
    "createExternalUser",
    "authorize",
    "generateAuthorizationCode",
    "updateExternalUser",
    "createSolutionInstance",
    "updateSolutionInstance",
    "removeSolutionInstance",
    "createUserAuthentication",
    "callConnector",
    "__typename",
];
/// The criteria that find their one row by an index.
const INDEXED: [&str; 3] = ["id", "userId", "externalUserId"];

pub fn is_long(plan: &Plan, identity: &Identity) -> bool {
    let rows_of = |caller: &Caller| identity.account.read(|data| data.rows_open_to(caller));
    let mut rows = 0_usize;
    for root in &plan.roots {
        if !QUICK.contains(&root.name.as_str()) {
            // A mutation that takes a `userId` touches only that user's rows.
            let named = Input::of(root, "input").get("userId").text();
            let owner = named.map_or(identity.caller.clone(), |id| Caller::User(id.into()));
            rows = rows.saturating_add(rows_of(&owner));
        }
        // A list is a root field, or stands right under `viewer`.
        let fields = std::iter::once(root).chain(&root.fields);
        for list in fields.filter(|field| LISTS.contains(&field.name.as_str())) {
            let all_rows = || rows_of(&identity.caller);
            rows = rows.saturating_add(most_rows(list).unwrap_or_else(all_rows));
        }
    }
    rows > limits::MANY_ROWS
}

/// How many rows a list visits at most, if its arguments tell.
fn most_rows(list: &Field) -> Option<usize> {
    let criteria = Input::of(list, "criteria");
    if criteria.is_given() {
        // Any other criterion has to look at every row.
        let is_indexed = INDEXED.iter().any(|key| criteria.get(key).is_given());
        return is_indexed.then_some(1);
    }
    let count = |argument| Input::of(list, argument).number();
    let most = count("first").or(count("last"))?.try_into().ok();
    most.filter(|_| !list.selects("totalCount"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graphql::check::check;
    use crate::seed::Seed;
    use crate::store::{NewAccount, Store};

    #[test]
    fn only_work_on_many_rows_is_long() {
        let instances = vec![r#"{"name": "I", "solutionId": "s"}"#; limits::MANY_ROWS + 1];
        let seed = format!(
            r#"{{"solutions": [{{"id": "s", "title": "S"}}], "users": [
                {{"id": "rich", "name": "U", "externalUserId": "1", "solutionInstances": [{}]}}]}}"#,
            instances.join(",")
        );
        let store = Store::for_tests("large");
        store.default.restore(&Seed::parse(seed).unwrap()).unwrap();
        let small = NewAccount::new().master_token("small");
        store.create(small).unwrap();
        assert!(store.is_large());
        let is_long = |token, caller, operation: &str| {
            let query = operation.replace('_', "{ __typename }");
            let plan = check(&query, None, None).ok().unwrap();
            let account = store.find(token).unwrap();
            is_long(&plan, &Identity { account, caller })
        };
        for long in [
            "{ users _ }",
            "{ users(first: 20000) _ }",
            r#"{ users(first: 1, criteria: {name: "U"}) _ }"#,
            "{ viewer { solutionInstances(first: 1) { totalCount } } }",
            r#"mutation { removeExternalUser(input: {userId: "rich"}) _ }"#,
        ] {
            assert!(is_long("large", Caller::Master, long), "{long}");
        }
        assert!(!is_long("small", Caller::Master, "{ users _ }"));
        for quick in [
            "{ users(last: 20) _ }",
            r#"{ users(criteria: {externalUserId: "1"}) _ }"#,
            r#"mutation { authorize(input: {userId: "rich"}) _ }"#,
            r#"mutation { removeExternalUser(input: {userId: "poor"}) _ }"#,
        ] {
            assert!(!is_long("large", Caller::Master, quick), "{quick}");
        }
        for own in [
            "{ viewer { solutionInstances _ } }",
            r#"mutation { removeAuthentication(input: {authenticationId: "a"}) _ }"#,
        ] {
            assert!(is_long("large", Caller::User("rich".into()), own));
            assert!(!is_long("large", Caller::User("poor".into()), own));
        }
        store.default.reset().unwrap();
        assert!(!store.is_large());
    }
}

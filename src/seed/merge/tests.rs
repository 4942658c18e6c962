//! Random edits of a seed, with an app at work between them.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use super::*;
use crate::seed::Seed;
use crate::tray::instances::Values;
use crate::tray::users::User;

/// Few different names, so that edits often meet what earlier ones left.
fn name() -> impl Strategy<Value = String> {
    "[abc]"
}

fn any_seed() -> impl Strategy<Value = Seed> {
    let id = || option::of(name());
    let environment = (id(), name()).prop_map(|(id, title)| json!({"id": id, "title": title}));
    let service = (id(), name(), vec(environment, 0..3))
        .prop_map(|(id, name, all)| json!({"id": id, "name": name, "environments": all}));
    let parts = (id(), name(), "[abc]", "[xyz]", name(), any::<bool>());
    let solution = parts.prop_map(|(id, title, config, auth, workflow, webhook)| {
        json!({
            "id": id, "title": title,
            "configSlots": [{"externalId": config, "title": "Setting"}],
            "authSlots": [{"externalId": auth, "title": "Account"}],
            "workflows": [{"name": workflow, "webhook": webhook}],
        })
    });
    let user = (id(), name(), name(), id()).prop_map(|(id, external, token, instance)| {
        let instance = instance.map(|id| json!([{"id": id, "name": "I", "solutionId": "fixed"}]));
        json!({
            "id": id, "name": "U", "externalUserId": external,
            "accessTokens": [{"token": token}], "solutionInstances": instance,
        })
    });
    let sections = (vec(service, 0..3), vec(solution, 0..3), vec(user, 0..3));
    sections.prop_filter_map("it repeats an id", |(services, mut solutions, users)| {
        solutions.push(json!({"id": "fixed", "title": "Fixed"}));
        let seed = json!({"services": services, "solutions": solutions, "users": users});
        Seed::parse(seed.to_string()).ok()
    })
}

/// Adds a user who uses every environment and solution, and returns the ids of all that it made.
fn use_everything(data: &mut Data, round: usize) -> Vec<String> {
    let user = data.create_user(User {
        id: UserId::default(),
        name: "Of the app".into(),
        external_user_id: round.to_string().into(),
        is_test_user: false,
    });
    let owner = Caller::User(user.unwrap().id.clone());
    let mut made = vec![owner.username().to_owned()];
    let mut authentication = None;
    for service in data.services.iter().cloned().collect::<Vec<_>>() {
        for environment in &service.environments {
            let draft = data.draft_authentication(&owner, "A", &service.id, &environment.id);
            let added = data.add_authentication(draft.unwrap());
            made.push(added.id.to_string());
            authentication = Some(added.id.clone());
        }
    }
    for solution in data.solutions.iter().cloned().collect::<Vec<_>>() {
        let mut values = Values::default();
        for slot in solution.slots() {
            let slot_id = slot.external_id.clone();
            match &authentication {
                _ if !slot.is_auth => values.config.push((slot_id, Some("1".into()))),
                Some(id) => values.auth.push((slot_id, id.clone())),
                None => {}
            }
        }
        let instance = data.create_instance(&owner, &solution.id, "I", values);
        made.push(instance.unwrap().id.to_string());
    }
    made
}

fn state(data: &Data) -> Value {
    serde_json::to_value(export::document(data)).unwrap()
}

proptest! {
    #![proptest_config(Config {
        cases: 100,
        rng_seed: RngSeed::Fixed(8729),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn no_edit_loses_what_the_api_made_or_spoils_the_state_file(edits in vec(any_seed(), 1..6)) {
        let mut data = Data::scratch();
        data.change_clock(None, 0.0, Some(true)).unwrap();
        let mut made = Vec::new();
        for (round, seed) in edits.iter().enumerate() {
            let before = state(&data);
            if merge(&seed.0, &mut data).is_err() {
                prop_assert_eq!(&state(&data), &before, "a refused merge changed something");
            } else {
                let merged = state(&data);
                let again = merge(&seed.0, &mut data).ok().unwrap();
                prop_assert!(again.iter().all(|change| change.starts_with("renewed")));
                prop_assert_eq!(state(&data), merged, "a second merge changed something");
            }
            let mut reopened = Data::scratch();
            let file = Seed::parse(state(&data).to_string()).unwrap();
            file.load_into(&mut reopened).unwrap();
            prop_assert_eq!(state(&reopened), state(&data));
            prop_assert!(made.iter().all(|id: &String| reopened.has_id(id)));
            made.extend(use_everything(&mut data, round));
        }
    }
}

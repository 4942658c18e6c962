//! Many instances can wait on one older version of a solution. A state file holds that version once,
//! and in memory they share it.

use std::sync::Arc;

use ahash::HashMap;

use super::format::Document;
use super::mistake::Mistake;

/// Moves the instances' versions to the document's own list, for a state file.
pub fn gather(document: &mut Document) {
    let mut places = HashMap::default();
    let list = &mut document.solution_versions;
    for user in &mut document.users {
        for instance in &mut user.solution_instances {
            if let Some(version) = instance.solution_version.take() {
                let place = places.entry(Arc::as_ptr(&version)).or_insert_with(|| {
                    list.push(version);
                    list.len() - 1
                });
                instance.solution_version_index = Some(*place);
            }
        }
    }
}

/// Gives each instance its version, whether the document has it in the list or in the instance.
pub fn share(document: &mut Document) -> Result<(), Mistake> {
    let list = std::mem::take(&mut document.solution_versions);
    let mut by_text = HashMap::default();
    for (user_index, user) in document.users.iter_mut().enumerate() {
        for (index, instance) in user.solution_instances.iter_mut().enumerate() {
            if let Some(place) = instance.solution_version_index.take() {
                let listed = list.get(place).ok_or_else(|| {
                    Mistake::new("solutionVersions has no item at this place")
                        .at("solutionVersionIndex")
                        .in_item("solutionInstances", index)
                        .in_item("users", user_index)
                })?;
                instance.solution_version = Some(listed.clone());
            } else if let Some(own) = &mut instance.solution_version {
                let text = serde_json::to_string(own).unwrap_or_default();
                *own = by_text.entry(text).or_insert(own.clone()).clone();
            }
        }
    }
    Ok(())
}

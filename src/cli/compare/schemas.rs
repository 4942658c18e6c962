//! How two schemas differ, and what that does to a test. "Here" is the mock.

use std::collections::BTreeSet;

use serde::Serialize;

use super::introspect::{Part, Schema};
use crate::graphql::check::LEFT_OUT;

/// The worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Effect {
    PassesHereFailsThere,
    EitherWay,
    FailsHerePassesThere,
}

#[derive(Serialize)]
pub struct Difference {
    pub path: String,
    pub here: Option<String>,
    pub there: Option<String>,
    pub effect: Effect,
    /// Whether the mock differs here on purpose, or the baseline lists it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub known: bool,
}

pub fn differences(here: &Schema, there: &Schema) -> Vec<Difference> {
    let paths: BTreeSet<_> = here.keys().chain(there.keys()).collect();
    let left_out = left_out(there);
    let in_both = |path: &String| here.contains_key(path) && there.contains_key(path);
    let difference = |path: &String| {
        let ours = here.get(path);
        let theirs = there.get(path);
        // A type that one side lacks is one difference, not one for each of its fields.
        if !ours.or(theirs)?.parent.iter().all(in_both) {
            return None;
        }
        Some(Difference {
            path: path.clone(),
            effect: effect(ours, theirs)?,
            here: ours.map(describe),
            there: theirs.map(describe),
            known: ours.is_none() && left_out.contains(path.as_str()),
        })
    };
    paths.into_iter().filter_map(difference).collect()
}

/// The paths of the mutations that the mock leaves out, and of the types that only those use.
fn left_out(schema: &Schema) -> BTreeSet<&str> {
    let is_left_out = |path: &&str| {
        path.strip_prefix("Mutation.")
            .is_some_and(|name| LEFT_OUT.contains(&name))
    };
    let mutations: Vec<_> = schema
        .keys()
        .map(String::as_str)
        .filter(is_left_out)
        .collect();
    let needed = reachable(schema, vec!["Query", "Mutation"], &mutations);
    &reachable(schema, mutations, &[]) - &needed
}

/// These paths, their members, the types of those, and so on.
fn reachable<'a>(
    schema: &'a Schema,
    mut waiting: Vec<&'a str>,
    skipped: &[&str],
) -> BTreeSet<&'a str> {
    let mut reached = BTreeSet::new();
    while let Some(path) = waiting.pop() {
        let Some(part) = schema.get(path) else {
            continue;
        };
        if skipped.contains(&path) || !reached.insert(path) {
            continue;
        }
        if part.parent.is_some() {
            waiting.push(part.signature.trim_matches(['[', ']', '!']));
        }
        // A member's path starts with its parent's, so members follow it in the map.
        let following = schema
            .range(path.to_owned()..)
            .take_while(|(other, _)| other.starts_with(path));
        let members = following.filter(|(_, member)| member.parent.as_deref() == Some(path));
        waiting.extend(members.map(|(member, _)| member.as_str()));
    }
    reached
}

fn effect(here: Option<&Part>, there: Option<&Part>) -> Option<Effect> {
    let (here, there) = match (here, there) {
        (Some(here), Some(there)) => (here, there),
        (None, Some(there)) if !is_required(there) => return Some(Effect::FailsHerePassesThere),
        _ => return Some(Effect::PassesHereFailsThere),
    };
    if here.signature.replace('!', "") != there.signature.replace('!', "")
        || here.default != there.default
    {
        return Some(Effect::EitherWay);
    }
    let ours = non_null_levels(here);
    let theirs = non_null_levels(there);
    // A test is caught out by an input that takes less, or by an output that promises less.
    let (risky, safe) = if here.is_input {
        (!theirs.is_subset(&ours), !ours.is_subset(&theirs))
    } else {
        (!ours.is_subset(&theirs), !theirs.is_subset(&ours))
    };
    match (risky, safe) {
        (true, true) => Some(Effect::EitherWay),
        (true, false) => Some(Effect::PassesHereFailsThere),
        (false, true) => Some(Effect::FailsHerePassesThere),
        (false, false) => None,
    }
}

fn is_required(part: &Part) -> bool {
    part.is_input && part.signature.ends_with('!') && part.default.is_none()
}

fn non_null_levels(part: &Part) -> BTreeSet<usize> {
    let levels = part.signature.split(']').enumerate();
    levels
        .filter(|(_, text)| text.ends_with('!'))
        .map(|(level, _)| level)
        .collect()
}

fn describe(part: &Part) -> String {
    match &part.default {
        Some(default) => format!(
            "{} = {}",
            part.signature,
            default.replace(char::is_control, "?")
        ),
        None => part.signature.clone(),
    }
}

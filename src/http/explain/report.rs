//! What there is to say about a test: the report of one that failed, and the notices of one that passed
//! and may have proved nothing. Every client prints these words as they are.

use serde::Serialize;

use super::journal;
use crate::log::one_line;
use crate::store::Store;
use crate::store::account::Account;
use crate::store::faults::When;
use crate::store::journal::RecordedRequest;

const MOST_SHOWN: usize = 50;
/// In characters.
const LONGEST_VALUE: usize = 200;

const ELSEWHERE: &str = "The test's account got no request, but the default account did. If the app \
    has one fixed token, turn on tray_fixed_token or trayFixedToken, or let the account borrow the \
    master token.";

pub fn notices(store: &Store, account: &Account) -> Vec<String> {
    let (unfired, requests) = {
        let traffic = account.traffic();
        (
            traffic.faults.unfired(),
            traffic.journal.recorded() + traffic.deliveries.recorded(),
        )
    };
    let mut notices: Vec<_> = unfired
        .iter()
        .map(|fault| format!("This fault never fired: {}", one_line(&brief(fault), false)))
        .collect();
    let main_requests = store.main_account().traffic().journal.recorded();
    if requests == 0 && ![0, account.test_start().main_requests].contains(&main_requests) {
        notices.push(ELSEWHERE.into());
    }
    notices
}

pub fn message(test: &str, notices: &[String]) -> Option<String> {
    let heading = format!(
        "tray-mock: the test \"{}\" may have proved nothing.",
        one_line(test, false)
    );
    (!notices.is_empty()).then(|| format!("{heading}\n  {}", notices.join("\n  ")))
}

/// `elsewhere` is the server in the test's TRAY_MOCK_URL, if that is another.
pub fn report(store: &Store, account: &Account, elsewhere: Option<&str>) -> String {
    let listed = account.traffic().journal.list(None, Some(MOST_SHOWN + 1));
    let is_cut = listed.incomplete;
    let mut requests: Vec<_> = journal::completed(listed, account, store)
        .requests
        .iter()
        .map(request_entry)
        .collect();
    if requests.is_empty() && !is_cut {
        requests.push(entry(
            "None. Does the code use the test's URL and token?",
            [],
        ));
        requests.extend(elsewhere.map(|url| {
            let advice = "With tray_fixed_token or trayFixedToken, the fixtures use that one.";
            entry(
                &format!("TRAY_MOCK_URL names {url}, which is not this test's server. {advice}"),
                [],
            )
        }));
    }

    let deliveries = account
        .traffic()
        .deliveries
        .list(true, Some(MOST_SHOWN + 1));
    let deliveries = deliveries.deliveries.into_iter().map(|delivery| {
        let heading = format!("{} {}  {}", delivery.method, delivery.path, delivery.status);
        let body = Some(delivery.body()).filter(|body| !body.is_null());
        entry(&heading, [body.map(|body| brief(&body)), delivery.hint])
    });

    let started = account.test_start().time;
    let unmatched = store.default.traffic().unmatched.list(Some(MOST_SHOWN + 1));
    let unmatched = unmatched
        .requests
        .into_iter()
        .filter(|request| request.time >= started);
    let unmatched = unmatched.map(|request| {
        let heading = format!("{} {}  {}", request.method, request.path, request.status);
        entry(&heading, [Some(request.hint)])
    });

    let mut lines = section("Requests that tray-mock received:", requests, is_cut);
    lines.extend(section(
        "Requests to trigger URLs:",
        deliveries.collect(),
        false,
    ));
    lines.extend(section(
        "Requests that reached no account:",
        unmatched.collect(),
        false,
    ));
    lines.extend(notices(store, account));
    lines.join("\n")
}

fn section(title: &str, mut entries: Vec<String>, is_cut: bool) -> Vec<String> {
    if is_cut || entries.len() > MOST_SHOWN {
        let surplus = entries.len().saturating_sub(MOST_SHOWN);
        entries.splice(..surplus, [entry("(Older ones are left out.)", [])]);
    }
    if !entries.is_empty() {
        entries.insert(0, title.into());
    }
    entries
}

fn entry<const COUNT: usize>(heading: &str, details: [Option<String>; COUNT]) -> String {
    let mut text = format!("  {}", one_line(heading, false));
    for detail in details.iter().flatten() {
        text += &format!("\n      {}", one_line(detail, false));
    }
    text
}

fn request_entry(request: &RecordedRequest) -> String {
    let fields = match request.fields.as_slice() {
        [] => "-".into(),
        names => names.join(", "),
    };
    let status = request
        .status
        .map_or("no reply".into(), |status| status.to_string());
    let codes = request.error_codes.join(" ");
    let heading = format!("{fields}  token={}  {status} {codes}", request.caller);
    let mut sent = request.inputs.clone();
    sent.retain(|input| input.as_object().is_some_and(|keys| !keys.is_empty()));
    let inputs = match sent.as_slice() {
        [] => None,
        [only] => Some(brief(only)),
        all => Some(brief(&all)),
    };
    entry(
        heading.trim_end(),
        [inputs, delay(request), request.hint.clone()],
    )
}

fn delay(request: &RecordedRequest) -> Option<String> {
    let fault = request.fault.as_ref()?;
    let millis = fault.delay_ms.filter(|millis| *millis > 0)?;
    if !request.waiting {
        return Some(format!("A fault held the reply for {millis} ms."));
    }
    let start = match fault.when {
        When::After => "The request has taken effect, and a",
        When::Before => "A",
    };
    Some(format!(
        "{start} fault holds the reply for {millis} ms. A client with a shorter timeout gives up first."
    ))
}

fn brief(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).unwrap_or_default();
    match json.char_indices().nth(LONGEST_VALUE) {
        Some((end, _)) => format!("{}...", &json[..end]),
        None => json,
    }
}

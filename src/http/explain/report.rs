//! What there is to say about a test: the report of one that failed, and the notices of one that passed
//! and may have proved nothing. Every client prints these words as they are.

use serde::Serialize;

use super::journal;
use crate::log::{one_line, shorten};
use crate::store::Store;
use crate::store::account::Account;
use crate::store::faults::When;
use crate::store::journal::RecordedRequest;

const MOST_SHOWN: usize = 50;

const RECEIVED: &str = "Requests that tray-mock received:";
const UNMATCHED: &str = "Requests that reached no account:";
const ELSEWHERE: &str = "The test's account got no request, but the default account did. If the app \
    has one fixed token, turn on tray_fixed_token or trayFixedToken, or let the account borrow the \
    master token.";

pub fn notices(store: &Store, account: &Account) -> Vec<String> {
    let traffic = account.traffic();
    let mut notices = Vec::new();
    for fault in traffic.faults.unfired() {
        let fault = one_line(&brief(&fault), false);
        notices.push(format!("This fault never fired: {fault}"));
    }
    let requests = traffic.journal.recorded() + traffic.deliveries.recorded();
    drop(traffic);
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
    let last = Some(MOST_SHOWN + 1);
    let mut lines = Vec::new();
    let mut add_section = |title: &str, entries: Vec<String>, is_cut: bool| {
        let surplus = entries.len().saturating_sub(MOST_SHOWN);
        if is_cut || surplus > 0 {
            lines.push(format!("{title}\n  (Older ones are left out.)"));
        } else if !entries.is_empty() {
            lines.push(title.into());
        }
        lines.extend(entries.into_iter().skip(surplus));
    };

    let listed = account.traffic().journal.list(None, last);
    let listed = journal::completed(listed, account, store);
    let mut entries: Vec<_> = listed.requests.iter().map(request_entry).collect();
    if entries.is_empty() && !listed.incomplete {
        entries.push("  None. Does the code use the test's URL and token?".into());
        entries.extend(elsewhere.map(|url| {
            let advice = "With tray_fixed_token or trayFixedToken, the fixtures use that one.";
            let fact = format!("TRAY_MOCK_URL names {url}, which is not this test's server.");
            entry(&format!("{fact} {advice}"), [])
        }));
    }
    add_section(RECEIVED, entries, listed.incomplete);

    let deliveries = account.traffic().deliveries.list(true, last).deliveries;
    let entries = deliveries.into_iter().map(|delivery| {
        let heading = format!("{} {}  {}", delivery.method, delivery.path, delivery.status);
        let body = Some(delivery.body()).filter(|body| !body.is_null());
        entry(&heading, [body.map(|body| brief(&body)), delivery.hint])
    });
    add_section("Requests to trigger URLs:", entries.collect(), false);

    let mut unmatched = store.default.traffic().unmatched.list(last).requests;
    unmatched.retain(|request| request.time >= account.test_start().time);
    let entries = unmatched.into_iter().map(|request| {
        let heading = format!("{} {}  {}", request.method, request.path, request.status);
        entry(&heading, [Some(request.hint)])
    });
    add_section(UNMATCHED, entries.collect(), false);

    lines.extend(notices(store, account));
    lines.join("\n")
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
    shorten(&serde_json::to_string(value).unwrap_or_default()).into()
}

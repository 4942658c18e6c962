//! `tray-mock compare`: the same questions to a server and to a mock in this process.

mod baseline;
mod clean_up;
mod introspect;
mod probes;
mod report;
mod schemas;
mod shape;
mod trial;

use std::cell::Cell;
use std::process::ExitCode;
use std::time::Duration;

use serde_json::json;

use crate::TrayMock;
use crate::cli::options::Comparison;
use crate::cli::output::{print, say};
use crate::cli::remote::Remote;
use crate::cli::{CliResult, signals};
use baseline::Baseline;
use report::{Finding, Report, Verdict};
use trial::Trial;

const COULD_NOT_TELL: u8 = 2;

#[tokio::main(flavor = "current_thread")]
pub async fn compare(options: &Comparison) -> ExitCode {
    ExitCode::from(until_stopped(options).await.unwrap_or_else(|error| {
        say(format!("error: {error}"));
        COULD_NOT_TELL
    }))
}

/// With `--write`, the first signal only ends the probes, and the second the clean-up.
async fn until_stopped(options: &Comparison) -> CliResult<u8> {
    let name = format!(
        "tray-mock-compare-{}",
        hex::encode(rand::random::<[u8; 6]>())
    );
    let mut signals = signals::listen()?;
    let stopped = Cell::new(false);
    let interrupted = async {
        signals.recv().await;
        if !options.write {
            return "interrupted".into();
        }
        stopped.set(true);
        say("stopping after the clean-up; interrupt again to skip it");
        // Launchers such as npx pass on a Ctrl-C that the terminal has sent to us too.
        tokio::time::sleep(Duration::from_millis(500)).await;
        while signals.try_recv().is_ok() {}
        signals.recv().await;
        clean_up::unsure(&name)
    };
    tokio::select! {
        status = run(options, &name, &stopped) => status,
        message = interrupted => Err(message.into()),
    }
}

async fn run(options: &Comparison, name: &str, stopped: &Cell<bool>) -> CliResult<u8> {
    let baseline = options.baseline.as_deref().map(Baseline::read);
    let baseline = baseline.transpose()?.unwrap_or_default();
    let mut there = Trial::new(Remote::from_environment(&options.with)?, name);
    let mock = TrayMock::builder().start().await?;
    let here = Trial::new(
        Remote::new(&mock.graphql_url(), mock.master_token(), Duration::ZERO)?,
        name,
    );

    let report = ask(here, &mut there, options.write, stopped).await;
    let mut troubles = Vec::from_iter(report.as_ref().err().cloned());
    if there.has_written {
        let cleaned = clean_up::remove_users(&mut there.remote, name, there.users);
        troubles.extend(cleaned.await.err());
    }
    if let Some(external_id) = there.uncertain_user {
        troubles.push(format!(
            "a create got no clear answer and may still take effect; if it does, remove the test \
             user named {name}, with the externalUserId {external_id}"
        ));
    }
    let troubles = troubles.join("; also ");
    let mut report = report.map_err(|_| &*troubles)?;
    report.accept(&baseline);
    print(&if options.json {
        serde_json::to_string_pretty(&report)? + "\n"
    } else {
        report.to_string()
    })?;
    if !troubles.is_empty() {
        return Err(troubles.into());
    }
    Ok(match report.counts() {
        _ if there.met_outage => COULD_NOT_TELL,
        (0, 0) => 0,
        (0, _) => COULD_NOT_TELL,
        _ => 1,
    })
}

async fn ask(
    mut here: Trial,
    there: &mut Trial,
    write: bool,
    stopped: &Cell<bool>,
) -> Result<Report, String> {
    // Only a master token may ask this, and it fetches nobody.
    there
        .remote
        .data("{ users(first: 1) { __typename } }", json!({}))
        .await?;
    say("comparing the schemas");
    let ours = introspect::read(&mut here.remote).await?;
    let theirs = introspect::read(&mut there.remote).await?;
    let both = ours.zip(theirs);
    let mut report = Report {
        version: env!("CARGO_PKG_VERSION"),
        schema: both.map(|(ours, theirs)| schemas::differences(&ours, &theirs)),
        probes: Vec::new(),
    };

    let probes = [probes::READING, if write { probes::WRITING } else { &[] }];
    let count: usize = probes.iter().map(|group| group.len()).sum();
    for (probe, number) in probes.into_iter().flatten().zip(1..) {
        say(format!("probe {number} of {count}: {}", probe.name));
        let ours = here.run(probe, stopped).await?;
        let theirs = there.run(probe, stopped).await?;
        report.probes.push(Finding {
            name: probe.name,
            rule: probe.rule,
            verdict: Verdict::of(ours, theirs),
            known: false,
        });
    }
    Ok(report)
}

//! `tray-mock` with no subcommand: the server, until it is told to stop.

use std::path::Path;

use crate::cli::options::Options;
use crate::cli::output::{print, say, shell_word};
use crate::cli::{CliResult, signals, variables};
use crate::{Builder, TrayMock};

#[tokio::main(flavor = "current_thread")]
pub async fn serve(options: &Options) -> CliResult {
    let mut signals = signals::listen()?;
    let mut tray = tokio::select! {
        started = start(options.builder()) => started?,
        _ = signals.recv() => return Ok(()),
    };
    print(&ready_message(&tray, options.json))?;
    tokio::select! {
        _ = signals.recv() => {}
        () = signals::end_of_input(), if options.stop_on_eof => {}
    }
    let stopped = tray.stop();
    // The system frees a million users faster than their destructors would.
    std::mem::forget(tray);
    Ok(stopped?)
}

pub async fn start(builder: Builder) -> Result<TrayMock, String> {
    // macOS allows only 256 open files unless asked.
    let _best_effort = rlimit::increase_nofile_limit(65_536);
    let tray = builder.start().await;
    let tray = tray.map_err(|error| {
        let blame = error.option.map(variables::blame);
        format!("{error}{}", blame.unwrap_or_default())
    })?;
    if !tray.address().ip().is_loopback() && tray.master_token() == TrayMock::DEFAULT_MASTER_TOKEN {
        say(format!(
            "warning: anyone who can reach {} knows the default master token; set --master-token",
            tray.address()
        ));
    }
    Ok(tray)
}

fn ready_message(tray: &TrayMock, json: bool) -> String {
    let url = tray.url();
    let graphql = tray.graphql_url();
    let token = tray.master_token();
    let https = tray.https_url().zip(tray.ca_file().map(Path::display));
    if json {
        let mut ready =
            serde_json_bytes::json!({"url": url, "graphqlUrl": graphql, "masterToken": token});
        if let Some((url, ca_file)) = https {
            ready["httpsUrl"] = url.into();
            ready["caFile"] = ca_file.to_string().into();
        }
        return format!("{ready}\n");
    }
    let https = https.map_or(String::new(), |(url, ca_file)| {
        format!("  HTTPS                   {url}, for clients that trust {ca_file}\n")
    });
    let header = shell_word(&format!("Authorization: Bearer {token}"));
    format!(
        r#"tray-mock is ready

  GraphQL and playground  {graphql}
  Dashboard               {url}/
  Master token            {token}
{https}
Try it:

  curl {graphql} -H {header} -H 'Content-Type: application/json' -d '{{"query": "mutation {{ createExternalUser(input: {{name: \"Test User\", externalUserId: \"first-try\"}}) {{ userId }} }}"}}'

"#
    )
}

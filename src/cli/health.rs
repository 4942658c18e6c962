//! `tray-mock health`, since the container image has no curl.

use std::time::Duration;

use crate::cli::CliResult;
use crate::cli::options::Options;
use crate::cli::output::print;
use crate::outbound;

const TIMEOUT: Duration = Duration::from_secs(3);

#[tokio::main(flavor = "current_thread")]
pub async fn check(options: &Options) -> CliResult {
    let host = match options.host.trim_matches(['[', ']']) {
        "0.0.0.0" => "127.0.0.1".into(),
        "::" => "[::1]".into(),
        ipv6 if ipv6.contains(':') => format!("[{ipv6}]"),
        host => host.into(),
    };
    let port = options.port;
    let client = outbound::client(false, TIMEOUT).no_proxy().build()?;
    let no_answer = |error| {
        let cause = outbound::cause(error, TIMEOUT);
        format!("no answer from {host} port {port}: {cause}")
    };
    let request = client.get(format!("http://{host}:{port}/_mock/health"));
    let response = request.send().await.map_err(no_answer)?;
    if response.status() == 200 {
        return Ok(print("ok\n")?);
    }
    let body = response.text().await.map_err(no_answer)?;
    let first_line = body.lines().next().unwrap_or_default();
    Err(format!("the server is not well: {first_line}").into())
}

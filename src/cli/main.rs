//! The `tray-mock` binary: subcommands, signals and the ready message.

mod options;

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::process::ExitCode;
use std::time::Duration;

use options::{Cli, Command, Options, SeedCommand};
use tray_mock::{Seed, TrayMock};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let Cli { command, options } = Cli::read();
    let outcome = match command {
        None => serve(&options),
        Some(Command::Health) => check_health(&options),
        Some(Command::Schema) => print(tray_mock::SCHEMA),
        Some(Command::Seed(SeedCommand::Example)) => print(Seed::EXAMPLE),
        Some(Command::Seed(SeedCommand::Check { file })) => match Seed::from_file(&file) {
            Ok(_) => print(&format!("{} is a valid seed\n", file.display())),
            Err(error) => Err(error.into()),
        },
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let _nobody_to_tell = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// A reader that has seen enough, such as `head`, is no error.
fn print(text: &str) -> Outcome {
    match io::stdout().write_all(text.as_bytes()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(cause.into()),
        _ => Ok(()),
    }
}

#[tokio::main(flavor = "current_thread")]
async fn serve(options: &Options) -> Outcome {
    // macOS allows only 256 open files unless asked.
    let _best_effort = rlimit::increase_nofile_limit(65_536);
    let mut stop = std::pin::pin!(stop_signal()?);
    let mut tray = tokio::select! {
        started = options.builder().start() => started?,
        () = &mut stop => return Ok(()),
    };
    if !tray.address().ip().is_loopback() && tray.master_token() == TrayMock::DEFAULT_MASTER_TOKEN {
        let _nobody_to_tell = writeln!(
            io::stderr(),
            "warning: anyone who can reach {} knows the default master token; set --master-token",
            tray.address()
        );
    }
    print(&ready_message(&tray, options.json))?;
    stop.await;
    let stopped = tray.stop();
    // The system frees a million users faster than their destructors would.
    std::mem::forget(tray);
    Ok(stopped?)
}

/// Listens from the moment of the call, so that no signal after the ready message is missed.
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    #[cfg(unix)]
    let (mut interrupt, mut terminate) = {
        use tokio::signal::unix::{SignalKind, signal};
        (
            signal(SignalKind::interrupt())?,
            signal(SignalKind::terminate())?,
        )
    };
    #[cfg(windows)]
    let (mut interrupt, mut terminate) = {
        use tokio::signal::windows::{ctrl_break, ctrl_c};
        (ctrl_c()?, ctrl_break()?)
    };
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

fn ready_message(tray: &TrayMock, json: bool) -> String {
    let (url, graphql, token) = (tray.url(), tray.graphql_url(), tray.master_token());
    if json {
        let ready =
            serde_json_bytes::json!({"url": url, "graphqlUrl": graphql, "masterToken": token});
        return format!("{ready}\n");
    }
    let quoted = token.replace('\'', r"'\''");
    format!(
        r#"tray-mock is ready

  GraphQL and playground  {graphql}
  Dashboard               {url}/
  Master token            {token}

Try it:

  curl {graphql} -H 'Authorization: Bearer {quoted}' -H 'Content-Type: application/json' -d '{{"query": "mutation {{ createExternalUser(input: {{name: \"Test User\", externalUserId: \"first-try\"}}) {{ userId }} }}"}}'

"#
    )
}

/// Speaks HTTP by hand: the container image has no curl, and one GET does not justify a client.
fn check_health(options: &Options) -> Outcome {
    const PATIENCE: Duration = Duration::from_secs(3);
    let host = match options.host.trim_matches(['[', ']']) {
        "0.0.0.0" => "127.0.0.1",
        "::" => "::1",
        host => host,
    };
    let ask = || -> io::Result<String> {
        let address = (host, options.port).to_socket_addrs()?.min();
        let address = address.ok_or(io::ErrorKind::NotFound)?;
        let mut stream = TcpStream::connect_timeout(&address, PATIENCE)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.write_all(b"GET /_mock/health HTTP/1.0\r\n\r\n")?;
        io::read_to_string(stream.take(1 << 16))
    };
    let port = options.port;
    let response = ask().map_err(|cause| format!("no answer from {host} port {port}: {cause}"))?;
    let (head, body) = response.split_once("\r\n\r\n").unwrap_or_default();
    match head.split(' ').nth(1) {
        Some("200") => print("ok\n"),
        _ => Err(format!(
            "the server is not well: {}",
            body.lines().next().unwrap_or("")
        )
        .into()),
    }
}

//! `tray-mock health`.

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use crate::Outcome;
use crate::options::Options;
use crate::output::print;

/// Speaks HTTP by hand: the container image has no curl, and one GET does not justify a client.
pub fn check(options: &Options) -> Outcome {
    const TIMEOUT: Duration = Duration::from_secs(3);
    let host = match options.host.trim_matches(['[', ']']) {
        "0.0.0.0" => "127.0.0.1",
        "::" => "::1",
        host => host,
    };
    let ask = || -> io::Result<String> {
        let address = (host, options.port).to_socket_addrs()?.min();
        let address = address.ok_or(io::ErrorKind::NotFound)?;
        let mut stream = TcpStream::connect_timeout(&address, TIMEOUT)?;
        stream.set_read_timeout(Some(TIMEOUT))?;
        stream.write_all(b"GET /_mock/health HTTP/1.0\r\n\r\n")?;
        io::read_to_string(stream.take(1 << 16))
    };
    let port = options.port;
    let response = ask().map_err(|cause| format!("no answer from {host} port {port}: {cause}"))?;
    let (head, body) = response.split_once("\r\n\r\n").unwrap_or_default();
    match head.split(' ').nth(1) {
        Some("200") => Ok(print("ok\n")?),
        _ => Err(format!(
            "the server is not well: {}",
            body.lines().next().unwrap_or("")
        )
        .into()),
    }
}

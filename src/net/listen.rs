//! Binding the port, on both kinds of loopback where `localhost` may resolve to either.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream, ToSocketAddrs};
use std::time::Duration;

use tokio::net::{TcpListener, TcpSocket};

use crate::error::Error;

/// Test workers connect in bursts, and the usual queue of 128 would make some wait a second.
const BACKLOG: u32 = 4096;

pub struct Bound {
    pub listeners: Vec<TcpListener>,
    pub address: SocketAddr,
    pub url: String,
}

pub fn bind(host: &str, port: u16) -> Result<Bound, Error> {
    let ip = resolve(host)
        .map_err(|cause| Error::io(format_args!("resolve {host:?}"), &cause).about("host"))?;
    let with_ipv6 = ip == Ipv4Addr::LOCALHOST || ip == Ipv4Addr::UNSPECIFIED;
    let mut retries = if port == 0 { 20 } else { 0 };
    loop {
        let (listener, address) = listen((ip, port).into()).map_err(refusal(ip, port))?;
        let mut listeners = vec![listener];
        let twin = IpAddr::from(Ipv6Addr::LOCALHOST);
        let port = address.port();
        match with_ipv6.then(|| listen((twin, port).into())) {
            Some(Ok((listener, _))) => listeners.push(listener),
            // Some clients of `localhost` would reach that other program instead.
            Some(Err(cause)) if cause.kind() == ErrorKind::AddrInUse && retries > 0 => {
                retries -= 1;
                continue;
            }
            Some(Err(cause)) if cause.kind() == ErrorKind::AddrInUse => {
                return Err(refusal(twin, port)(cause));
            }
            // A machine without IPv6 does not resolve `localhost` to it.
            Some(Err(_)) | None => {}
        }
        let url = if with_ipv6 || ip.is_unspecified() {
            format!("http://localhost:{port}")
        } else {
            format!("http://{address}")
        };
        return Ok(Bound {
            listeners,
            address,
            url,
        });
    }
}

fn resolve(host: &str) -> io::Result<IpAddr> {
    if host.eq_ignore_ascii_case("localhost") {
        return Ok(Ipv4Addr::LOCALHOST.into());
    }
    let mut found = (host.trim_matches(['[', ']']), 0).to_socket_addrs()?;
    Ok(found.next().ok_or(ErrorKind::NotFound)?.ip())
}

/// On macOS and the other BSDs, `127.0.0.1` can be bound beside another program's `0.0.0.0`. The mock
/// would then take the requests that were meant for, say, a Compose container.
fn refuse_if_answered(mut address: SocketAddr) -> io::Result<()> {
    match address.ip() {
        IpAddr::V4(Ipv4Addr::UNSPECIFIED) => address.set_ip(Ipv4Addr::LOCALHOST.into()),
        IpAddr::V6(Ipv6Addr::UNSPECIFIED) => address.set_ip(Ipv6Addr::LOCALHOST.into()),
        _ => {}
    }
    match TcpStream::connect_timeout(&address, Duration::from_millis(200)) {
        Ok(_) => Err(ErrorKind::AddrInUse.into()),
        Err(_) => Ok(()),
    }
}

fn listen(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    if cfg!(all(unix, not(target_os = "linux"))) && address.port() != 0 {
        refuse_if_answered(address)?;
    }
    let socket = match address {
        SocketAddr::V4(_) => TcpSocket::new_v4()?,
        SocketAddr::V6(_) => TcpSocket::new_v6()?,
    };
    // Lets a restart take the port at once. On Windows it would let two servers share one.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    let address = socket.local_addr()?;
    Ok((socket.listen(BACKLOG)?, address))
}

fn refusal(ip: IpAddr, port: u16) -> impl Fn(io::Error) -> Error {
    let address = SocketAddr::new(ip, port);
    move |cause| match cause.kind() {
        ErrorKind::AddrInUse => Error::new(
            crate::error::ErrorKind::Io,
            format!("{address} is already in use; choose another port, or 0 for any free one"),
        )
        .about("port"),
        ErrorKind::PermissionDenied => {
            Error::io(format_args!("listen on {address}"), &cause).about("port")
        }
        _ => Error::io(format_args!("listen on {address}"), &cause).about("host"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn port_that_answers_is_in_use_and_a_silent_one_is_not() {
        let other = TcpSocket::new_v4().unwrap();
        other.bind((Ipv4Addr::LOCALHOST, 0).into()).unwrap();
        let address = other.local_addr().unwrap();
        assert!(refuse_if_answered(address).is_ok());

        let _listening = other.listen(8).unwrap();
        for ip in [Ipv4Addr::LOCALHOST, Ipv4Addr::UNSPECIFIED] {
            let refused = refuse_if_answered((ip, address.port()).into());
            assert_eq!(refused.unwrap_err().kind(), ErrorKind::AddrInUse);
        }
    }
}

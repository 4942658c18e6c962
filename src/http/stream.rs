//! The bytes of a connection, whatever they travel in.

use tokio::io::{AsyncRead, AsyncWrite};

pub type Stream = Box<dyn Duplex>;

pub trait Duplex: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Duplex for T {}

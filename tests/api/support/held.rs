//! A request whose head has arrived and passed the token check, and whose body is held back.

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::{Actor, in_time};

pub struct HeldRequest {
    stream: TcpStream,
    body: String,
}

impl Actor {
    /// `route` is a method and a path.
    pub async fn hold(&self, route: &str, body: impl ToString) -> HeldRequest {
        let body = body.to_string();
        let address = self.url.trim_start_matches("http://");
        let mut stream = TcpStream::connect(address).await.unwrap();
        let head = format!(
            "{route} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {}\r\nExpect: 100-continue\r\n\
             Content-Type: application/json\r\nContent-Length: {}\r\n\r\n",
            self.token,
            body.len()
        );
        stream.write_all(head.as_bytes()).await.unwrap();
        // The server asks for the body only once a handler waits for it.
        in_time(stream.read_exact(&mut [0; 25])).await.unwrap();
        HeldRequest { stream, body }
    }
}

impl HeldRequest {
    /// Sends the body, closes the sending side, and returns the whole response.
    pub async fn release(mut self) -> String {
        self.stream.write_all(self.body.as_bytes()).await.unwrap();
        self.stream.shutdown().await.unwrap();
        let mut response = String::new();
        in_time(self.stream.read_to_string(&mut response))
            .await
            .unwrap();
        response
    }
}

//! The least that a request can cost: a bare axum handler with a fixed reply, on the same allocator.

use axum::body::Bytes;
use axum::routing::post;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let (port, reply) = arguments
        .next()
        .zip(arguments.next())
        .ok_or("usage: floor PORT REPLY")?;
    let reply: &str = reply.leak();
    let handler = async move |_body: Bytes| ([("content-type", "application/json")], reply);
    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port.parse()?)).await?;
    Ok(axum::serve(
        listener,
        axum::Router::new().route("/graphql", post(handler)),
    )
    .await?)
}

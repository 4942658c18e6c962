//! The thread that a server lives on, from its settings to its last write.

use std::sync::Arc;
use std::thread;

use tokio::sync::oneshot;
use tokio_util::sync::CancellationToken;

use super::watch::SeedFile;
use super::{Builder, MockAccount, TrayMock};
use crate::background::{Background, STACK};
use crate::error::Error;
use crate::http::app::App;
use crate::http::explain::request_log::RequestLog;
use crate::http::router::router;
use crate::http::server::{Https, Server};
use crate::http::webhook::Webhook;
use crate::http::wire::cors;
use crate::log;
use crate::net::connection::Site;
use crate::net::listen::{self, Bound};
use crate::net::serve::serve;
use crate::net::tls::Tls;
use crate::seed::Seed;
use crate::store::Store;
use crate::store::account::BUILT_IN_TOKEN;
use crate::store::state_file;
use crate::tray::hosts;

/// A mock shares its machine with the tests that it serves.
const MOST_WORKERS: usize = 4;

impl Builder {
    fn token(&self) -> &str {
        self.master_token.as_deref().unwrap_or(BUILT_IN_TOKEN)
    }

    fn warnings(&self) -> impl Iterator<Item = &str> {
        let is_quoted = self.token().starts_with(['"', '\'']);
        let quotes = is_quoted.then_some(
            "the master token has quotes in it, which clients must send too; \
             `docker run --env-file` does not remove them",
        );
        let of_seed = self.seed.iter().flat_map(Seed::warnings);
        of_seed.map(String::as_str).chain(quotes)
    }

    fn tls(&self, bound: &Bound) -> Result<Option<(Tls, Https)>, Error> {
        if self.tls_dir.is_none() && !self.intercept {
            let Some(name) = self.tls_names.first() else {
                return Ok(None);
            };
            let message = format!("the name {name:?} is for HTTPS, which is off; add --tls-dir");
            return Err(Error::invalid(message).about("tls-name"));
        }
        let made = Tls::new(self.tls_dir.as_deref(), &self.tls_names);
        let (tls, mut https) = made.map_err(about("tls-dir"))?;
        https.is_for_all_clients = self.intercept && bound.address.ip().is_loopback();
        // Under Compose, a client reaches the mock by a name and not on loopback.
        let name = self.tls_names.iter().find(|name| is_plain_name(name));
        https.url = match name.filter(|_| !https.is_for_all_clients) {
            Some(name) => format!("https://{name}:{}", bound.address.port()),
            None => bound.url.replacen("http", "https", 1),
        };
        Ok(Some((tls, https)))
    }

    fn watched_file(&self) -> Result<Option<SeedFile>, Error> {
        match &self.seed_file {
            _ if !self.watch => Ok(None),
            Some(path) => Ok(Some(SeedFile::new(path.clone()))),
            None => Err(Error::invalid("--watch needs --seed").about("watch")),
        }
    }

    /// The whole life of a server.
    pub(super) fn run(
        mut self,
        ready: oneshot::Sender<TrayMock>,
        stopping: CancellationToken,
    ) -> Result<(), Error> {
        let cors = cors::layer(&self.origins).map_err(about("allow-origin"))?;
        let webhook =
            Webhook::new(self.expiring_auth_url.as_deref()).map_err(about("expiring-auth-url"))?;
        let watched = self.watched_file()?;
        if let Some(path) = &self.seed_file {
            if let Some(state) = &self.state_file {
                state_file::refuse_overwriting_seed(state, path).map_err(about("state-file"))?;
            }
            self.seed = Some(Seed::from_file(path).map_err(about("seed"))?);
        }
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(cores.min(MOST_WORKERS))
            .thread_stack_size(STACK)
            .enable_all()
            .build()
            .map_err(|cause| Error::io("start the runtime", &cause))?;
        // The port comes before the state file, so that a start that fails leaves it untouched.
        let host = self.host.as_deref().unwrap_or("localhost");
        let bound = runtime.block_on(async { listen::bind(host, self.port) })?;
        for warning in self.warnings() {
            log::line(&format!("warning: {warning}"));
        }
        let (tls, https) = self.tls(&bound)?.unzip();
        let seed = self.seed.clone().unwrap_or_default();
        let store = Store::new(self.token(), self.settings, seed)?;
        let requests = RequestLog::new(!self.logs_requests, self.log_unmatched);
        let server = Arc::new(Server {
            https,
            webhook,
            stopping,
            ..runtime.block_on(async { Server::new(store, bound.url, requests) })
        });
        let default = MockAccount {
            server: server.clone(),
            account: server.store.default.clone(),
        };
        let saver = self.fill_default_account(&server)?;
        let watcher = watched.map(|file| file.keep_watching(server.clone()));
        let watcher = watcher.transpose()?;

        let _caller_gave_up = ready.send(TrayMock {
            default,
            address: bound.address,
            running: None,
        });
        let router = router(server.clone(), cors);
        let site = Arc::new(Site {
            app: App { router, server },
            tls,
            intercepts: self.intercept,
        });
        runtime.block_on(serve(bound.listeners, &site));
        if let Some(tls) = &site.tls {
            tls.clean_up();
        }
        runtime.shutdown_timeout(std::time::Duration::from_millis(200));
        // A merge that is under way ends first, so that the state file gets it.
        let _its_panic_was_printed = watcher.map(Background::finish);
        let saved = saver.map_or(Ok(()), Background::finish);
        log::flush();
        saved
    }
}

fn is_plain_name(name: &str) -> bool {
    !name.contains(['*', ':']) && !hosts::is_trays(name)
}

fn about(option: &'static str) -> impl Fn(Error) -> Error {
    move |error| error.about(option)
}

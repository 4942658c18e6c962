//! Settings, and starting a server from them.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;

use tokio::sync::oneshot;

use super::{MockAccount, Running, TrayMock};
use crate::error::Error;
use crate::http::connection::Site;
use crate::http::request_log::RequestLog;
use crate::http::serve::serve;
use crate::http::server::Server;
use crate::http::tls::Tls;
use crate::http::{self, cors, listen};
use crate::log::Log;
use crate::seed::Seed;
use crate::store::Store;
use crate::store::account::Settings;
use crate::store::state_file::{self, StateFile};

/// A mock shares its machine with the tests that it serves.
const MOST_WORKERS: usize = 4;
/// Room for the deepest document that the limits allow, in an unoptimised build too.
const STACK: usize = 8 << 20;

/// The settings of a [`TrayMock`]: the same as the command line's, except that the port defaults to
/// a free one and the log to quiet.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tray_mock::Error> {
/// use tray_mock::{Seed, TrayMock};
///
/// let tray = TrayMock::builder()
///     .master_token("my-token")
///     .seed(Seed::parse("users: [{name: Test User, externalUserId: customer-1}]")?)
///     .id_seed(7)
///     .start()
///     .await?;
/// assert!(tray.state().to_json().contains("customer-1"));
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct Builder {
    host: String,
    port: u16,
    master_token: String,
    quiet: bool,
    origins: Vec<String>,
    seed_file: Option<PathBuf>,
    state_file: Option<PathBuf>,
    tls_dir: Option<PathBuf>,
    tls_names: Vec<String>,
    intercept: bool,
    settings: Settings,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            host: "127.0.0.1".into(),
            port: 0,
            master_token: TrayMock::DEFAULT_MASTER_TOKEN.into(),
            quiet: true,
            origins: Vec::new(),
            seed_file: None,
            state_file: None,
            tls_dir: None,
            tls_names: Vec::new(),
            intercept: false,
            settings: Settings::default(),
        }
    }
}

impl Builder {
    /// The address to listen on. `127.0.0.1`, the default, and `0.0.0.0` also listen on `::1`.
    pub fn host(mut self, host: impl Into<String>) -> Self {
        self.host = host.into();
        self
    }

    /// The port to listen on, or 0 for a free one.
    pub fn port(mut self, port: u16) -> Self {
        self.port = port;
        self
    }

    /// The default account's master token. Space around it, such as a file's last newline, is cut.
    pub fn master_token(mut self, token: impl Into<String>) -> Self {
        self.master_token = token.into().trim().into();
        self
    }

    /// With `false`, logs each GraphQL request and each refusal to stderr.
    pub fn quiet(mut self, quiet: bool) -> Self {
        self.quiet = quiet;
        self
    }

    /// Sends CORS headers to this origin, or to any for `*`. `http://localhost:*` is any port, and
    /// `https://*.example.com` any subdomain. Call it again, or use commas, for more.
    pub fn allow_origin(mut self, origin: impl Into<String>) -> Self {
        self.origins.push(origin.into());
        self
    }

    /// Makes a user a test user unless `isTestUser` says otherwise.
    pub fn test_users_by_default(mut self, on: bool) -> Self {
        self.settings.test_users_by_default = on;
        self
    }

    /// The starting state, which a reset returns to.
    pub fn seed(mut self, seed: Seed) -> Self {
        (self.settings.seed, self.seed_file) = (seed, None);
        self
    }

    /// Reads the seed from a YAML or JSON file at start-up.
    pub fn seed_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.seed_file = Some(path.into());
        self
    }

    /// Keeps the default account in this file. Once it exists, it wins over the seed.
    pub fn state_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.state_file = Some(path.into());
        self
    }

    /// Makes ids, tokens and codes repeatable.
    pub fn id_seed(mut self, number: u64) -> Self {
        self.settings.id_seed = Some(number);
        self
    }

    /// Enforces Tray's 30 requests a second, by each account's clock.
    pub fn rate_limit(mut self, on: bool) -> Self {
        self.settings.rate_limit = on;
        self
    }

    /// Answers HTTPS too, on the same port. The folder keeps a CA, `ca.pem`, which is made on first
    /// use. This needs the feature `tls`.
    pub fn tls_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.tls_dir = Some(folder.into());
        self
    }

    /// One more name for HTTPS, beside localhost and Tray's hosts. Call it again for more.
    pub fn tls_name(mut self, name: impl Into<String>) -> Self {
        self.tls_names.push(name.into().trim().to_ascii_lowercase());
        self
    }

    /// Also acts as an HTTPS proxy, for Tray's hosts only. Without [`Self::tls_dir`], the CA lasts as
    /// long as the server. This needs the feature `tls`.
    pub fn intercept(mut self, on: bool) -> Self {
        self.intercept = on;
        self
    }

    /// Starts the server, which is ready for requests when this returns.
    pub async fn start(self) -> Result<TrayMock, Error> {
        let (stop, stopped) = oneshot::channel();
        let (ready, started) = oneshot::channel();
        let thread = thread::Builder::new()
            .name("tray-mock".into())
            .stack_size(STACK);
        let thread = thread.spawn(|| self.run(ready, stopped));
        let thread = thread.map_err(|cause| Error::io("start a thread", &cause))?;
        let Ok((default, address)) = started.await else {
            thread.join().map_err(Error::crashed)??;
            return Err(Error::crashed(()));
        };
        Ok(TrayMock {
            default,
            address,
            running: Some(Running { stop, thread }),
        })
    }

    fn warnings(&self) -> impl Iterator<Item = &str> {
        let is_quoted = self.master_token.starts_with(['"', '\'']);
        let quotes = is_quoted.then_some(
            "the master token has quotes in it, which clients must send too; \
             `docker run --env-file` does not remove them",
        );
        let seed = self.settings.seed.warnings().iter().map(String::as_str);
        seed.chain(quotes)
    }

    fn tls(&self) -> Result<Option<Tls>, Error> {
        if self.tls_dir.is_some() || self.intercept {
            return Tls::new(self.tls_dir.as_deref(), &self.tls_names).map(Some);
        }
        match self.tls_names.first() {
            Some(name) => Err(Error::invalid(format!(
                "the name {name:?} is for HTTPS, which is off; add --tls-dir"
            ))),
            None => Ok(None),
        }
    }

    /// The whole life of a server.
    fn run(
        mut self,
        ready: oneshot::Sender<(MockAccount, SocketAddr)>,
        stopped: oneshot::Receiver<()>,
    ) -> Result<(), Error> {
        let cors = cors::layer(&self.origins)?;
        if let Some(path) = &self.seed_file {
            if let Some(state) = &self.state_file {
                state_file::spare_seed(state, path)?;
            }
            self.settings.seed = Seed::from_file(path)?;
        }
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(cores.min(MOST_WORKERS))
            .thread_stack_size(STACK)
            .enable_all()
            .build()
            .map_err(|cause| Error::io("start the runtime", &cause))?;
        // The port comes before the state file, so that a start that fails leaves it untouched.
        let bound = runtime.block_on(async { listen::bind(&self.host, self.port) })?;
        let log = Log::start().map_err(|cause| Error::io("start a thread", &cause))?;
        for warning in self.warnings() {
            log.line(format!("warning: {warning}"));
        }
        let server = Arc::new(Server {
            tls: self.tls()?,
            intercepts: self.intercept,
            store: Store::new(&self.master_token, self.settings)?,
            url: bound.url,
            log: RequestLog::new(log.clone(), self.quiet),
            write_failure: Arc::default(),
        });
        let default = server.store.default.clone();
        let saver = match &self.state_file {
            Some(path) => {
                let file = StateFile::open(path, default.clone())?;
                if let Some(seed) = &self.seed_file {
                    log.line(origin(seed, path, file.restarts));
                }
                Some(file.keep_saving(server.write_failure.clone(), log.clone())?)
            }
            None => default.reset().map(|()| None)?,
        };

        let _starter_gave_up = ready.send((MockAccount::new(&server, default), bound.address));
        let app = http::router(server.clone(), cors);
        let site = Arc::new(Site {
            app,
            server: server.clone(),
        });
        runtime.block_on(serve(bound.listeners, site, stopped));
        server.tls.iter().for_each(Tls::clean_up);
        runtime.shutdown_timeout(std::time::Duration::from_millis(200));
        let saved = saver.map_or(Ok(()), |saver| saver.finish());
        log.flush();
        saved
    }
}

/// Says which of two files is in use, since an edit to the other seems to do nothing.
fn origin(seed: &Path, state: &Path, restarts: u32) -> String {
    let (seed, state) = (seed.display(), state.display());
    match restarts {
        0 => format!("started from the seed {seed}; from now on the state file {state} wins"),
        _ => format!(
            "started from the state file {state}, not from the seed {seed}; \
             POST /_mock/reset returns to the seed"
        ),
    }
}

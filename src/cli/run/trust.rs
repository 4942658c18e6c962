//! Files of trusted roots for a command: those that it had, and the mock's CA.

use std::path::{Path, PathBuf};
use std::{env, fs};

use pem::Pem;
use ring::digest::{SHA1_FOR_LEGACY_USE_ONLY, digest};

use super::intercept::Variables;
use crate::cli::CliResult;

/// Each variable, and the ones whose roots its readers would have used, in their order.
const REPLACING: [(&str, &[&str]); 3] = [
    ("SSL_CERT_FILE", &["SSL_CERT_FILE"]),
    ("CURL_CA_BUNDLE", &["CURL_CA_BUNDLE", "SSL_CERT_FILE"]),
    (
        "REQUESTS_CA_BUNDLE",
        &["REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"],
    ),
];

/// Where Debian, Red Hat, SUSE, and Alpine and macOS keep the system's roots.
const SYSTEM_BUNDLES: [&str; 4] = [
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
    "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/cert.pem",
];

/// Writes the files, and returns the variables that name them. Java takes an option instead, so its
/// file is returned too.
pub fn extend(ca_file: &Path, folder: &Path) -> CliResult<(Variables, PathBuf)> {
    let ca = fs::read(ca_file)?;
    let mut roots = system_roots();
    let system = pem::encode_many(&roots).into_bytes();
    let write = |name: &str, before: &[u8]| -> CliResult<String> {
        let file = folder.join(format!("{name}.pem"));
        fs::write(&file, [before, b"\n", &ca].concat())?;
        Ok(file.to_string_lossy().into())
    };

    let mut variables = Variables::new();
    for (name, sources) in REPLACING {
        let own = sources.iter().find_map(|source| roots_named_by(source));
        variables.insert(name.into(), write(name, own.as_ref().unwrap_or(&system))?);
    }
    // Node adds this file to its own roots.
    let name = "NODE_EXTRA_CA_CERTS";
    variables.insert(
        name.into(),
        write(name, &roots_named_by(name).unwrap_or_default())?,
    );

    // PHP's curl reads no variable, only this setting. An empty entry in the list of folders stands
    // for PHP's usual one.
    let setting = format!("curl.cainfo=\"{}\"\n", write("php", &system)?);
    fs::write(folder.join("php.ini"), setting)?;
    let own = env::var("PHP_INI_SCAN_DIR").unwrap_or_default();
    let separator = if cfg!(windows) { ';' } else { ':' };
    variables.insert(
        "PHP_INI_SCAN_DIR".into(),
        format!("{own}{separator}{}", folder.display()),
    );

    let java = folder.join("roots.jks");
    roots.push(pem::parse(&ca)?);
    fs::write(&java, java_key_store(&roots))?;
    Ok((variables, java))
}

/// The roots of a client that reads no variable. rustls-native-certs reads `SSL_CERT_FILE` and
/// `SSL_CERT_DIR` in place of the system's, so where they are set a known file comes first.
fn system_roots() -> Vec<Pem> {
    let is_overridden = ["SSL_CERT_FILE", "SSL_CERT_DIR"]
        .iter()
        .any(|name| env::var_os(name).is_some());
    let found = match SYSTEM_BUNDLES
        .map(Path::new)
        .into_iter()
        .find(|file| file.is_file())
    {
        Some(file) if is_overridden => rustls_native_certs::load_certs_from_paths(Some(file), None),
        _ => rustls_native_certs::load_native_certs(),
    };
    as_pem(&found)
}

/// The roots in the file or the folder that a variable names.
fn roots_named_by(variable: &str) -> Option<Vec<u8>> {
    let path = PathBuf::from(env::var_os(variable)?);
    if !path.is_dir() {
        return fs::read(path).ok();
    }
    let found = rustls_native_certs::load_certs_from_paths(None, Some(&path));
    Some(pem::encode_many(&as_pem(&found)).into())
}

fn as_pem(found: &rustls_native_certs::CertificateResult) -> Vec<Pem> {
    let roots = found.certs.iter();
    roots
        .map(|root| Pem::new("CERTIFICATE", root.to_vec()))
        .collect()
}

/// Java reads no PEM. This is its JKS format, version 2, under Java's usual password.
fn java_key_store(roots: &[Pem]) -> Vec<u8> {
    const TRUSTED_CERTIFICATE: u32 = 2;
    let text = |text: &str| [&(text.len() as u16).to_be_bytes(), text.as_bytes()].concat();
    let mut store = [0xFEED_FEED, 2, roots.len() as u32]
        .map(u32::to_be_bytes)
        .concat();
    for (index, root) in roots.iter().enumerate() {
        store.extend(TRUSTED_CERTIFICATE.to_be_bytes());
        store.extend(text(&format!("root-{index}")));
        store.extend(0_u64.to_be_bytes()); // When it was added.
        store.extend(text("X.509"));
        store.extend((root.contents().len() as u32).to_be_bytes());
        store.extend(root.contents());
    }
    let mut checked = "changeit"
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect::<Vec<_>>();
    checked.extend(b"Mighty Aphrodite".iter().chain(&store)); // The format's fixed salt.
    store.extend(digest(&SHA1_FOR_LEGACY_USE_ONLY, &checked).as_ref());
    store
}

//! Files of trusted roots for a command: those that it had, and the mock's CA.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use pem::Pem;
use ring::digest::{SHA1_FOR_LEGACY_USE_ONLY, digest};

use crate::Outcome;

/// Each variable, and the ones whose file its readers would have used, in their order.
const REPLACING: [(&str, &[&str]); 3] = [
    ("SSL_CERT_FILE", &["SSL_CERT_FILE"]),
    ("CURL_CA_BUNDLE", &["CURL_CA_BUNDLE", "SSL_CERT_FILE"]),
    (
        "REQUESTS_CA_BUNDLE",
        &["REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"],
    ),
];

/// Sets the variables. Java takes an option instead, so its file is returned.
pub fn extend(command: &mut Command, ca_file: &Path, folder: &Path) -> Outcome<PathBuf> {
    let ca = fs::read(ca_file)?;
    let system = rustls_native_certs::load_native_certs().certs;
    let system = system
        .iter()
        .map(|root| Pem::new("CERTIFICATE", root.to_vec()));
    let mut system = system.collect::<Vec<_>>();
    let named_by = |name: &&str| fs::read(env::var_os(name)?).ok();
    let mut set = |name: &str, before: Vec<u8>| {
        let file = folder.join(format!("{name}.pem"));
        command.env(name, &file);
        fs::write(file, [&before[..], b"\n", &ca].concat())
    };
    for (name, sources) in REPLACING {
        let before = sources.iter().find_map(named_by);
        set(
            name,
            before.unwrap_or_else(|| pem::encode_many(&system).into()),
        )?;
    }
    // Node adds this file to its own roots.
    set(
        "NODE_EXTRA_CA_CERTS",
        named_by(&"NODE_EXTRA_CA_CERTS").unwrap_or_default(),
    )?;

    let java = folder.join("roots.jks");
    system.push(pem::parse(&ca)?);
    fs::write(&java, java_key_store(&system))?;
    Ok(java)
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

//! The local certificate authority, and the server's certificate that it signs.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::{Duration, SystemTime};

use rcgen::{
    BasicConstraints, Certificate, CertificateParams, CidrSubnet, DistinguishedName, DnType,
    ExtendedKeyUsagePurpose, GeneralSubtree, IsCa, Issuer, KeyPair, KeyUsagePurpose,
    NameConstraints,
};
use sha2::{Digest, Sha256};

use crate::tray::hosts::HOSTS;

const DAY: Duration = Duration::from_secs(24 * 3600);
const AUTHORITY_DAYS: u32 = 3650;
/// Some verifiers refuse more than 398.
const SERVER_DAYS: u32 = 390;

/// All that the server answers for.
pub fn names(extra: &[String]) -> Vec<String> {
    let loopback = [
        Ipv4Addr::LOCALHOST.to_string(),
        Ipv6Addr::LOCALHOST.to_string(),
    ];
    let known = ["localhost"].iter().chain(HOSTS).map(ToString::to_string);
    known.chain(loopback).chain(extra.to_vec()).collect()
}

/// The authority's own certificate. It can vouch for these names and those under them, and no others.
pub fn root(key: &KeyPair, names: &[String], now: SystemTime) -> Result<Certificate, rcgen::Error> {
    let subtree = |name: &String| match name.parse::<IpAddr>() {
        Ok(ip) => {
            let bits = if ip.is_ipv4() { 32 } else { 128 };
            GeneralSubtree::IpAddress(CidrSubnet::from_addr_prefix(ip, bits))
        }
        Err(_) => GeneralSubtree::DnsName(name.trim_start_matches("*.").into()),
    };
    let mut root = identity(key);
    root.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    root.name_constraints = Some(NameConstraints {
        permitted_subtrees: names.iter().map(subtree).collect(),
        excluded_subtrees: Vec::new(),
    });
    for_servers(root, now, AUTHORITY_DAYS).self_signed(key)
}

/// A new certificate for the server, and its key. Neither is ever written down.
pub fn sign(authority: &KeyPair, names: &[String]) -> Result<(Certificate, KeyPair), rcgen::Error> {
    let mut server = CertificateParams::new(names)?;
    server.distinguished_name = called("localhost");
    server.is_ca = IsCa::ExplicitNoCa;
    server.key_usages = vec![KeyUsagePurpose::DigitalSignature];
    server.use_authority_key_identifier_extension = true;
    let key = KeyPair::generate()?;
    let issuer = Issuer::new(identity(authority), authority);
    let server = for_servers(server, SystemTime::now(), SERVER_DAYS);
    Ok((server.signed_by(&key, &issuer)?, key))
}

/// The authority's name comes from its key, so signing needs nothing else from its certificate, and
/// two authorities in one trust store are told apart.
fn identity(key: &KeyPair) -> CertificateParams {
    let mark = hex::encode(&Sha256::digest(key.public_key_raw())[..4]);
    let mut identity = CertificateParams::default();
    identity.distinguished_name = called(&format!("tray-mock local CA {mark}"));
    identity.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
    identity
}

fn called(common_name: &str) -> DistinguishedName {
    let mut name = DistinguishedName::new();
    name.push(DnType::CommonName, common_name);
    name
}

/// It starts a day early, for a client in a container whose clock lags.
fn for_servers(mut params: CertificateParams, now: SystemTime, days: u32) -> CertificateParams {
    params.not_before = (now - DAY).into();
    params.not_after = (now + DAY * days).into();
    params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
    params
}

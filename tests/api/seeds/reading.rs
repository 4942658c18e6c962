use crate::support::*;

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[tokio::test]
async fn without_a_seed_there_is_a_catalogue_and_no_users() {
    let app = TestApp::start().await;
    assert_eq!(app.external_ids().await, json!([]));
    assert_eq!(
        pluck(&app.nodes("solutions", "title").await, "/title"),
        json!(["Leads to Slack", "Daily digest"])
    );
}

#[tokio::test]
async fn pinned_ids_and_tokens_work_at_once() {
    let app = TestApp::seeded(Seed::EXAMPLE).await;
    assert_eq!(
        app.bearing("customer-1-token")
            .instance("id enabled configValues { value } authValues { authId }")
            .await,
        json!({
            "id": "14570000-0000-4000-8000-000000000001",
            "enabled": true,
            "configValues": [{"value": "\"#sales\""}],
            "authValues": [{"authId": "a0740000-0000-4000-8000-000000000001"}],
        })
    );
}

#[test]
fn file_as_people_save_it_reads_like_a_clean_one() {
    let yaml = Seed::EXAMPLE.replace("Test User", "Zoë \u{1F600}");
    let clean = Seed::parse(&yaml).unwrap().to_json();
    assert_has(&clean, "Zoë \u{1F600}");
    let folder = tempfile::tempdir().unwrap();
    for text in [&yaml, &clean] {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for (name, bytes) in [
            ("marked.yaml", marked.clone().into_bytes()),
            ("powershell.YAML", utf16(&marked, u16::to_le_bytes)),
            ("big-endian.JSON", utf16(&marked, u16::to_be_bytes)),
        ] {
            let path = folder.path().join(name);
            std::fs::write(&path, bytes).unwrap();
            assert_eq!(Seed::from_file(&path).unwrap().to_json(), clean, "{name}");
        }
    }
}

#[test]
fn damaged_text_and_utf16_without_a_mark_are_refused() {
    let marked = utf16("\u{feff}users: []", u16::to_le_bytes);
    for bytes in [
        b"users: [{name: Zo\xeb, externalUserId: z}]".to_vec(),
        marked[..marked.len() - 1].to_vec(),
        utf16("users: []", u16::to_le_bytes),
        utf16("users: []", u16::to_be_bytes),
    ] {
        assert_has(Seed::parse(bytes).unwrap_err(), "save it as UTF-8");
    }
}

#[test]
fn no_break_space_beside_a_key_is_named() {
    for text in [
        "users:\n- name\u{a0}: A\n  externalUserId: a",
        "users:\n- name:\u{a0}A\n  externalUserId: a",
        "users:\n\u{a0} - {name: A, externalUserId: a}",
        "{\n\"users\":\u{a0}[]}",
    ] {
        assert_has(
            Seed::parse(text).unwrap_err(),
            "line 2 has a no-break space",
        );
    }
}

#[test]
fn empty_section_is_like_a_missing_one() {
    let nothing = Seed::parse("{}").unwrap().to_json();
    for text in [
        "",
        "# only a comment\n",
        "users:\nsolutions:\nservices:\nconnectors:\n",
        r#"{"users": null}"#,
    ] {
        assert_eq!(Seed::parse(text).unwrap().to_json(), nothing, "{text}");
    }
}

#[tokio::test]
async fn id_without_quotes_stays_as_typed() {
    let typed = [
        "0042",
        "1e3",
        "0x1F",
        "1.10",
        "true",
        "no",
        "2024-01-01",
        "12345678901234567890123",
    ];
    let users = typed.map(|id| format!("\n  - {{id: {id}, name: {id}, externalUserId: {id}}}"));
    let app = TestApp::seeded(&format!("users:{}", users.concat())).await;
    for key in ["/id", "/name", "/externalUserId"] {
        assert_eq!(pluck(&app.state().await["users"], key), json!(typed));
    }
    let from_json = TestApp::seeded(r#"{"users": [{"name": "A", "externalUserId": 42}]}"#).await;
    assert_eq!(from_json.external_ids().await, json!(["42"]));
}

#[test]
fn mistake_is_reported_with_its_position_and_cause() {
    let user = "users:\n  - name: A\n    externalUserId: a\n";
    for (text, place, cause) in [
        (
            "user: []".into(),
            "line 1, column 1",
            "unknown field `user`",
        ),
        (
            format!("{user}    isTest: true"),
            "line 4, column 5",
            "unknown field `isTest`",
        ),
        (
            format!("{user}    name: B"),
            "line 4, column 5",
            "duplicate",
        ),
        (
            format!("{user}  - name: B"),
            "line 4",
            "missing field `externalUserId`",
        ),
        (
            format!("{user}  - {{name: B, externalUserId: a}}"),
            "line 4",
            "duplicate externalUserId \"a\"",
        ),
        (
            format!("{user}    id: x\n  - {{id: x, name: B, externalUserId: b}}"),
            "line 5",
            "duplicate id \"x\"",
        ),
        (
            format!("{user}    accessTokens: [{{token: t}}, {{token: t}}]"),
            "line 4",
            "duplicate token",
        ),
        (
            format!("{user}    accessTokens: [{{token: t, expiresAt: soon}}]"),
            "line 4",
            "RFC 3339",
        ),
        (
            format!("{user}    solutionInstances:\n      - name: I\n        solutionId: s"),
            "line 6",
            "solution \"s\" does not exist",
        ),
        (
            format!("{user}    authentications: [{{name: N, serviceId: s}}]"),
            "line 4",
            "service \"s\" does not exist",
        ),
        (
            "{\"users\": [\n{\"name\": \"A\" \"externalUserId\": \"a\"}]}".into(),
            "line 2, column 14",
            "expected `,`",
        ),
        ("users: none".into(), "column 8", "expected a list"),
        (
            "users: [none]".into(),
            "column 9",
            "expected keys with values",
        ),
        ("users: [{name: [A]}]".into(), "column 16", "expected text"),
        (
            "users: [{isTestUser: 'true'}]".into(),
            "column 22",
            "true or false, without quotes",
        ),
        (
            "version: '1'".into(),
            "column 10",
            "expected a whole number",
        ),
        ("version: 2\nnovelty: true".into(), "", "newer tray-mock"),
    ] {
        let error = Seed::parse(&text).unwrap_err();
        assert_has(&error, cause);
        assert_has(&error, place);
    }
    assert_has(
        Seed::parse(b"users:\n  - name: Zo\xeb").unwrap_err(),
        "line 2: the text is not UTF-8",
    );
}

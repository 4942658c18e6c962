//! Each limit, at its value and one past it. The benchmark measures what they cost.

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tray_mock::{ErrorKind, NewAccount};

use crate::support::*;

const MIB: usize = 1 << 20;

#[tokio::test]
async fn body_may_be_one_mebibyte() {
    let app = TestApp::start().await;
    let send = async |size: usize| {
        let body = r#"{"query": "{ __typename }"}"#;
        let body = body.to_owned() + &" ".repeat(size - body.len());
        Reply::to(
            app.request("POST", "/graphql")
                .header("content-type", "application/json")
                .body(body),
        )
        .await
    };
    send(MIB).await.root();
    for size in [MIB + 1, 16 * MIB] {
        send(size).await.is(413).is_invalid("limit of 1 MiB");
    }
}

#[tokio::test]
async fn oversized_body_is_refused_whether_announced_or_chunked() {
    let app = TestApp::start().await;
    let announced = format!("Content-Length: {}\r\n\r\n", 256 * MIB + 1);
    let chunked = format!(
        "Transfer-Encoding: chunked\r\n\r\n{:x}\r\n{}",
        2 * MIB,
        " ".repeat(MIB + 1)
    );
    for (route, rest, cause) in [
        ("PUT /_mock/state", announced, "256 MiB"),
        ("POST /graphql", chunked, "1 MiB"),
    ] {
        let mut stream = tokio::net::TcpStream::connect(app.tray.address())
            .await
            .unwrap();
        let head = format!(
            "{route} HTTP/1.1\r\nAuthorization: Bearer {}\r\nContent-Type: application/json",
            app.token
        );
        stream
            .write_all(format!("{head}\r\n{rest}").as_bytes())
            .await
            .unwrap();
        let mut response = String::new();
        in_time(stream.read_to_string(&mut response)).await.unwrap();
        assert_has(&response, "413");
        assert_has(&response, cause);
    }
}

#[tokio::test]
async fn document_and_variables_may_nest_64_deep() {
    let app = TestApp::start().await;
    let selections = |depth| {
        format!(
            "{{{}__typename{}",
            "... {".repeat(depth - 1),
            "}".repeat(depth)
        )
    };
    app.send(&selections(64)).await.root();
    app.send(&selections(65))
        .await
        .is_invalid("nesting limit of 64");

    let variables = |depth| (1..depth).fold(json!({}), |inner, _| json!({"a": inner}));
    app.send_with(VIEWER, variables(64)).await.root();
    app.send_with(VIEWER, variables(65))
        .await
        .is_invalid("nesting limit of 64");
}

#[tokio::test]
async fn deep_input_of_any_kind_cannot_overflow_the_stack() {
    let app = TestApp::start().await;
    let link = |n| format!("fragment F{n} on Query {{ ...F{} }}", n + 1);
    let chain: String = (0..5000).map(link).collect();
    let too_deep = "nesting limit of 64";
    for (query, cause) in [
        (
            format!("{{ users(first: {}) }}", "[".repeat(5000)),
            too_deep,
        ),
        (format!("query ($a: {}", "[".repeat(5000)), too_deep),
        ("{a".repeat(5000), too_deep),
        (
            format!("{{ users(first: {}) }}", "}[".repeat(5000)),
            "Syntax Error",
        ),
        (format!("{{ ...F0 }} {chain}"), too_deep),
        (
            format!("{{ __typename }} {chain}"),
            r#"Fragment "F0" is never used"#,
        ),
    ] {
        app.send(&query).await.is_invalid(cause);
    }
    let body = format!(
        r#"{{"query": "{VIEWER}", "variables": {{"a": {}{}}}}}"#,
        "[".repeat(100_000),
        "]".repeat(100_000)
    );
    let request = app
        .request("POST", "/graphql")
        .header("content-type", "application/json")
        .body(body);
    Reply::to(request).await.is_invalid("nesting limit");
    assert_eq!(app.journal().await.as_array().unwrap().len(), 7);
}

#[tokio::test]
async fn operation_may_have_10_000_fields_with_fragments_expanded() {
    let app = TestApp::start().await;
    let query = |extra| {
        let hundred = "__typename ".repeat(100);
        format!(
            "{{ {} {extra} }} fragment F on Query {{ {hundred} }}",
            "...F ".repeat(100)
        )
    };
    app.send(&query("")).await.root();
    app.send(&query("__typename"))
        .await
        .is_invalid("limit of 10000 fields");

    let doubling = |n| format!("fragment F{n} on Query {{ ...F{0} ...F{0} }}", n + 1);
    let fragments: String = (0..50).map(doubling).collect();
    let bomb = format!("{{ ...F0 }} {fragments} fragment F50 on Query {{ __typename }}");
    app.send(&bomb).await.is_invalid("limit of 10000 fields");
}

#[tokio::test]
async fn aliases_cannot_multiply_a_large_value_without_bound() {
    let app = TestApp::start().await;
    let large = "x".repeat(MIB / 2);
    let copies = |field: &str| {
        (0..300)
            .map(|n| format!("a{n}: {field} "))
            .collect::<String>()
    };
    let query = format!(
        "query ($c: String) {{ {} }}",
        copies("users(after: $c) { __typename }")
    );
    app.send_with(&query, json!({"c": large}))
        .await
        .is_invalid("limit of 8 MiB");

    app.create(&large).await;
    let reply = app
        .send(&format!(
            "{{ users {{ edges {{ node {{ {} }} }} }} }}",
            copies("externalUserId")
        ))
        .await;
    assert_has(&reply.text, "limit of 128 MiB");
    assert_eq!(reply.failure(), "GraphQLError");
}

#[tokio::test]
async fn shared_value_cannot_be_repeated_without_bound_even_with_no_alias() {
    let instances = vec![json!({"name": "I", "solutionId": "s"}); 400];
    let seed = json!({
        "solutions": [{"id": "s", "title": "T", "description": "x".repeat(900_000)}],
        "users": [{"name": "A", "externalUserId": "a", "solutionInstances": instances}],
    });
    let app = TestApp::seeded(&seed.to_string()).await;
    let query = "{ viewer { solutionInstances { edges { node { solution { description } } } } } }";
    let reply = app.send(query).await;
    assert_has(&reply.text, "limit of 128 MiB");
    assert_eq!(reply.failure(), "GraphQLError");
    let titles = app.nodes("solutionInstances", "solution { title }").await;
    assert_eq!(titles.as_array().unwrap().len(), 400);
}

#[tokio::test]
async fn result_limit_covers_payloads_keys_and_introspection() {
    let users = (0..200).map(|n| format!("{{id: u{n}, name: N, externalUserId: e{n}}},"));
    let app = TestApp::seeded(&format!("users: [{}]", users.collect::<String>())).await;
    let copies = |field| {
        (0..9000)
            .map(|n| format!("a{n}: {field} "))
            .collect::<String>()
    };
    let (echoes, names) = (copies("clientMutationId"), copies("__typename"));
    let echo = format!(
        "{{userId: \"u1\", clientMutationId: {:?}}}",
        "x".repeat(20_000)
    );
    for query in [
        format!("mutation {{ authorize(input: {echo}) {{ {echoes} }} }}"),
        format!("{{ users {{ edges {{ {names} }} }} }}"),
        format!("{{ __schema {{ types {{ fields {{ {names} }} }} }} }}"),
    ] {
        assert_has(app.send(&query).await.text, "limit of 128 MiB");
    }
}

#[tokio::test]
async fn result_limit_grows_with_the_account_so_that_every_user_can_be_listed() {
    let users = (0..2000).map(|n| format!("{{name: N, externalUserId: e{n}}},"));
    let app = TestApp::seeded(&format!("users: [{}]", users.collect::<String>())).await;
    let key = "k".repeat(100_000);
    let query = format!("{{ users {{ edges {{ {key}: cursor }} }} }}");
    assert_has(app.send(&query).await.text, "limit of 131 MiB");
}

#[tokio::test]
async fn server_holds_10_000_accounts() {
    let app = TestApp::seeded("").await;
    let accounts: Vec<_> = (1..10_000)
        .map(|_| app.tray.create_account(NewAccount::new()).unwrap())
        .collect();
    app.control("POST", "accounts", json!({}))
        .await
        .is_error(409, "limit_reached", "10000");
    accounts[0].delete().unwrap();
    app.new_account(json!({})).await;
}

#[tokio::test]
async fn account_holds_1000_faults() {
    let tray = TrayMock::start().await;
    (0..1000).for_each(|_| tray.add_fault(Fault::internal()).unwrap());
    assert_eq!(
        tray.add_fault(Fault::internal()).unwrap_err().kind(),
        ErrorKind::LimitReached
    );
}

#[test]
fn solution_or_service_may_have_1000_of_each_part() {
    let slot = "{externalId: 'N', title: T}";
    for (list, part) in [
        ("solutions: [{title: T, configSlots", slot),
        ("solutions: [{title: T, authSlots", slot),
        ("solutions: [{title: T, workflows", "{name: W}"),
        ("services: [{name: s, environments", "{title: T}"),
    ] {
        let seed = |count: usize| {
            let parts = (0..count).map(|n| part.replace('N', &n.to_string()) + ",");
            Seed::parse(format!("{list}: [{}]}}]", parts.collect::<String>()))
        };
        seed(1000).unwrap();
        assert_has(seed(1001).unwrap_err(), "over the limit of 1000 items");
    }
}

#[test]
fn yaml_aliases_cannot_expand_without_bound() {
    let level = |n| {
        format!(
            "      l{n}: &l{n} [{}]\n",
            format!("*l{}, ", n - 1).repeat(10)
        )
    };
    let levels: String = (1..10).map(level).collect();
    let bomb = format!(
        "connectors:\n  - connector: c\n    operation: o\n    output:\n      l0: &l0 x\n{levels}"
    );
    assert_eq!(
        Seed::parse(bomb).unwrap_err().kind(),
        ErrorKind::InvalidSeed
    );
}

#[test]
fn value_in_a_seed_may_nest_128_levels_in_yaml_and_in_json() {
    let nested = |depth| format!("{}1{}", r#"{"a": "#.repeat(depth), "}".repeat(depth));
    // No value stands deeper in a seed than this one.
    let seed = |depth| {
        let version = json!({"title": "Old", "configSlots": [{"externalId": "c", "title": "C", "defaultValue": "@"}]});
        let instance = json!({"name": "I", "solutionId": "s", "solutionVersion": version});
        let user = json!({"name": "A", "externalUserId": "a", "solutionInstances": [instance]});
        let seed = json!({"solutions": [{"id": "s", "title": "S"}], "users": [user]});
        seed.to_string().replace(r#""@""#, &nested(depth))
    };
    for start in ["", "# This makes it YAML.\n"] {
        Seed::parse(format!("{start}{}", seed(128))).unwrap();
        for depth in [129, 200, 5000] {
            let error = Seed::parse(format!("{start}{}", seed(depth))).unwrap_err();
            assert_has(error, "limit of 128 levels");
        }
    }
}

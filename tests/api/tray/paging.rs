use crate::support::*;

const PAGE: &str =
    "edges { cursor node { id } } pageInfo { hasPreviousPage hasNextPage startCursor endCursor }";

/// Each connection holds the ids a to e, whose cursors are YQ==, Yg==, Yw==, ZA== and ZQ==.
async fn five_of_each() -> TestApp {
    let ids = ["a", "b", "c", "d", "e"];
    let user = |id| {
        let instance = json!({"id": id, "name": "I", "solutionId": "a"});
        json!({"id": id, "name": "U", "externalUserId": id, "solutionInstances": [instance]})
    };
    let solutions = ids.map(|id| json!({"id": id, "title": "S"}));
    TestApp::seeded(&json!({"solutions": solutions, "users": ids.map(user)}).to_string()).await
}

async fn page(app: &Actor, connection: &str, arguments: &str) -> Reply {
    let field = format!("it: {connection}({arguments}) {{ {PAGE} }}");
    match connection {
        "users" => app.send(&format!("{{ {field} }}")).await,
        _ => app.send(&format!("{{ viewer {{ {field} }} }}")).await,
    }
}

/// The ids, with `<` and `>` where there is a previous and a next page.
fn summary(reply: &Reply) -> String {
    let root = reply.root();
    let page = root.get("it").unwrap_or(&root);
    let (info, cursors) = (&page["pageInfo"], pluck(&page["edges"], "/cursor"));
    let cursors = cursors.as_array().unwrap();
    assert_eq!(
        json!([info["startCursor"], info["endCursor"]]),
        json!([cursors.first(), cursors.last()])
    );
    let mark = |flag: &str, mark| if info[flag] == true { mark } else { "" };
    let ids: String = page["edges"]
        .as_array()
        .unwrap()
        .iter()
        .map(|edge| text(&edge["node"]["id"]))
        .collect();
    format!(
        "{}{ids}{}",
        mark("hasPreviousPage", "<"),
        mark("hasNextPage", ">")
    )
}

#[tokio::test]
async fn every_connection_pages_the_relay_way() {
    let app = five_of_each().await;
    for connection in ["users", "solutions", "solutionInstances"] {
        for (arguments, expected) in [
            ("first: null", "abcde"),
            ("first: 2", "ab>"),
            ("first: 5", "abcde"),
            ("first: 0", ">"),
            ("last: 2", "<de"),
            ("last: 0", "<"),
            (r#"after: "Yg==""#, "<cde"),
            (r#"after: "ZQ==""#, "<"),
            (r#"first: 2, after: "Yg==""#, "<cd>"),
            (r#"last: 2, before: "ZA==""#, "<bc>"),
            (r#"after: "YQ==", before: "ZA==""#, "<bc>"),
            (r#"after: "ZA==", before: "Yg==""#, "<>"),
            ("first: 4, last: 2", "<cd>"),
        ] {
            let reply = page(&app, connection, arguments).await;
            assert_eq!(summary(&reply), expected, "{connection}({arguments})");
        }
    }
}

#[tokio::test]
async fn cursor_is_base64_of_the_id_and_outlives_its_node() {
    let app = five_of_each().await;
    assert_eq!(
        page(&app, "users", "first: 2").await.root()["pageInfo"]["endCursor"],
        "Yg=="
    );
    app.remove("a").await.root();
    app.remove("b").await.root();
    for connection in ["users", "solutionInstances"] {
        assert_eq!(
            summary(&page(&app, connection, r#"first: 2, after: "Yg==""#).await),
            "cd>"
        );
    }
}

#[tokio::test]
async fn negative_count_or_unknown_cursor_is_an_error() {
    let app = five_of_each().await;
    for connection in ["users", "solutions", "solutionInstances"] {
        for arguments in [
            "first: -1",
            "last: -1",
            r#"after: "eg==""#,
            r#"before: "!""#,
        ] {
            assert_eq!(
                page(&app, connection, arguments).await.failure(),
                "GraphQLError"
            );
        }
    }
}

#[tokio::test]
async fn another_users_cursor_is_unknown() {
    let app = five_of_each().await;
    let user = app.authorize("c").await;
    assert_eq!(
        page(&user, "solutionInstances", r#"after: "YQ==""#)
            .await
            .failure(),
        "GraphQLError"
    );
}

#[tokio::test]
async fn every_field_of_a_users_edge_is_the_same_with_and_without_aliases() {
    let app = TestApp::seeded(
        "users: [{name: A, externalUserId: a, isTestUser: true}, {name: B, externalUserId: b}]",
    )
    .await;
    let fields_of = async |name: &str| {
        let query = format!("{{ __type(name: {name:?}) {{ fields {{ name }} }} }}");
        let names = pluck(&app.send(&query).await.root()["fields"], "/name");
        names
            .as_array()
            .unwrap()
            .iter()
            .map(text)
            .collect::<Vec<_>>()
            .join(" ")
            + " __typename"
    };
    let node = format!("node {{ {} }}", fields_of("ExternalUser").await);
    let edge = fields_of("UserConnectionEdge").await.replace("node", &node);

    let plain = format!("{{ users {{ edges {{ {edge} }} }} }}");
    let aliased = plain.replace("users", "users: users");
    let (plain, aliased) = (app.send(&plain).await, app.send(&aliased).await);
    assert_eq!(plain.text, aliased.text);
    assert_eq!(
        pluck(&plain.root()["edges"], "/node/isTestUser"),
        json!([true, false])
    );
}

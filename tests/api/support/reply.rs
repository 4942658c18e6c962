use reqwest::RequestBuilder;
use reqwest::header::HeaderMap;

use super::{Value, assert_has, text};

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
    /// Null unless the text is JSON.
    pub body: Value,
}

impl Reply {
    pub async fn to(request: RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let text = response.text().await.unwrap();
        let body = serde_json::from_str(&text).unwrap_or_default();
        Self {
            status,
            headers,
            text,
            body,
        }
    }

    #[track_caller]
    pub fn is(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{:.600} {}", self.text, self.hint());
        self
    }

    /// The body with its keys as they were sent.
    pub fn in_order(&self) -> serde_json_bytes::Value {
        serde_json::from_str(&self.text).unwrap()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    pub fn hint(&self) -> &str {
        self.header("tray-mock-hint")
    }

    pub fn succeeded(&self) -> bool {
        self.status == 200 && self.body.get("errors").is_none()
    }

    /// The value of the first root field of a success.
    #[track_caller]
    pub fn root(&self) -> Value {
        assert!(
            self.succeeded(),
            "{} {:.600} {}",
            self.status,
            self.text,
            self.hint()
        );
        let data = self.in_order()["data"].take();
        serde_json::to_value(data.as_object().unwrap().values().next().unwrap()).unwrap()
    }

    /// The code of a field's error, or its name if it has none.
    #[track_caller]
    pub fn failure(&self) -> String {
        assert_eq!(
            (self.status, self.body.get("data")),
            (200, Some(&Value::Null)),
            "{}",
            self.text
        );
        let extensions = &self.body["errors"][0]["extensions"];
        text(extensions.get("code").unwrap_or(&extensions["name"]))
    }

    /// Asserts that GraphQL refused the request before running it, for this cause.
    #[track_caller]
    pub fn is_invalid(&self, cause: &str) {
        assert!(
            self.body.get("data").is_none(),
            "it ran: {:.600}",
            self.text
        );
        assert_eq!(
            self.body["errors"][0]["extensions"]["name"], "GraphQLError",
            "{}",
            self.text
        );
        assert_has(text(&self.body["errors"][0]["message"]), cause);
    }

    /// Asserts an error of the control API.
    #[track_caller]
    pub fn is_error(&self, status: u16, code: &str, cause: &str) {
        let error = &self.body["error"];
        assert_eq!(
            (self.status, &error["code"]),
            (status, &code.into()),
            "{}",
            self.text
        );
        assert_has(text(&error["message"]), cause);
    }
}

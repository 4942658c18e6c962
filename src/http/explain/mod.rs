//! What the mock tells about a request: hints, its outcome, masking, the log line and a test's report.

pub mod advice;
pub mod journal;
pub mod mask;
pub mod outcome;
pub mod placeholders;
pub mod report;
pub mod request_log;

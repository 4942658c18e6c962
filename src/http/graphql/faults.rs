//! Runs a request, subject to the fault that matches it.

use std::time::Duration;

use async_graphql::Pos;
use axum::http::StatusCode;

use super::exchange::Exchange;
use super::outcome::Outcome;
use crate::graphql::answer::{Answer, TrayError};
use crate::graphql::check::Plan;
use crate::graphql::execute;
use crate::store::faults::{Failure, Fault, When};
use crate::tray::refusal::ErrorCode;

/// A request that is refused anyway meets only the faults that name no field.
pub async fn run(exchange: &mut Exchange, plan: Result<Plan, Outcome>) -> Outcome {
    let fields = plan.as_ref().map_or(&[][..], |_| &exchange.fields);
    let fault = exchange.identity.account.traffic().faults.take(fields);
    match fault {
        Some(fault) => run_with(fault, exchange, plan).await,
        None => take_effect(exchange, plan).await,
    }
}

async fn take_effect(exchange: &Exchange, plan: Result<Plan, Outcome>) -> Outcome {
    match plan {
        Ok(plan) => execute(plan, &exchange.identity, &exchange.urls)
            .await
            .into(),
        Err(refusal) => refusal,
    }
}

async fn run_with(
    fault: Fault,
    exchange: &mut Exchange,
    mut plan: Result<Plan, Outcome>,
) -> Outcome {
    let root = (plan.iter()).find_map(|it| it.root(fault.field.as_deref()));
    let (failure, when, delay) = (fault.failure(), fault.when, fault.delay_ms);
    exchange.fault = Some(Box::new(fault));
    if when == When::After {
        plan = Err(take_effect(exchange, plan).await);
    }
    if let Some(delay) = delay {
        exchange.record_as_waiting();
        tokio::time::sleep(Duration::from_millis(delay)).await;
    }
    match failure {
        Some(failure) => fail(failure, root, exchange, when.hint()),
        None if plan.is_ok() && exchange.identity.outlived_reset() => Outcome::outlived_reset(),
        None => take_effect(exchange, plan).await,
    }
}

/// `root` is the response key and position of the field that fails.
pub fn fail(
    failure: Failure,
    root: Option<(String, Pos)>,
    exchange: &Exchange,
    hint: &str,
) -> Outcome {
    let account = &exchange.identity.account;
    let error = match failure {
        Failure::Disconnect => return Outcome::Disconnect,
        Failure::Status(status) => {
            let status = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
            return Outcome::Gateway(status, hint.into());
        }
        Failure::Code(code) => TrayError::precondition(code, code.message(), account),
        Failure::RateLimit => {
            TrayError::precondition(ErrorCode::AccessNotAllowed, "Rate limit exceeded", account)
        }
        Failure::Internal => TrayError::internal(account),
    };
    Answer::failed(error, root, hint).into()
}

//! The routes that give a job's results and a data set's values. A result has a route because it is declared.

mod answer;
mod contract;
mod list;
mod load;
mod negotiate;
mod values;

use axum::extract::State;
use axum::http::{HeaderMap, Uri};
use axum::response::Response;
use axum::routing::get;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use self::answer::answer;
use crate::http::Context;
use crate::http::error::ApiError;
use crate::http::extract::{Caller, Path, parse_query, query_pairs};
use crate::results::{self, Declaration, Error, Options};

pub(in crate::http) fn router() -> OpenApiRouter<Context> {
    let router = OpenApiRouter::new().routes(routes!(list::list)).routes(routes!(values::values));
    results::all().fold(router, |router, result| {
        let handler =
            move |State(context), caller, Path(id), uri, headers| give(result, context, caller, id, uri, headers);
        let (schemas, paths) = contract::describe(result);
        router.routes((schemas, paths, get(handler)))
    })
}

async fn give(
    result: &'static Declaration,
    context: Context,
    caller: Caller,
    id: String,
    uri: Uri,
    headers: HeaderMap,
) -> Result<Response, ApiError> {
    let format = negotiate::format(result.formats, &uri, &headers)?;
    let options = Options { format: Some(format), ..parse_query(&uri, &result.option_names().collect::<Vec<_>>())? };
    if let Some(name) = result.required.iter().find(|&name| query_pairs(&uri).all(|(given, _)| given != *name)) {
        return Err(ApiError::invalid("invalid_parameter", format!("`{}` needs `{name}`.", result.name)).about(name));
    }
    result.check(&options)?;
    let inputs = load::Inputs::of(&context, &caller, &id, result, &options).await?;
    let stem = if result.name == "archive" { "results" } else { result.name };
    // A writer that needs more memory gives its share back and starts again, so none waits while it holds one.
    let mut allowed = inputs.first_allowance;
    loop {
        let loaded = inputs.load(&context, &caller, allowed).await?;
        let options = options.clone();
        match answer(stem, format, move |out, is_abandoned| result.write(&loaded.source(is_abandoned), &options, out))
            .await
        {
            Err(Error::NeedsMemory(bytes)) => allowed = inputs.allowance_for(bytes, &context),
            answered => return Ok(answered?),
        }
    }
}

//! sqlx's macros, kept from connecting to a database while glen builds.
//!
//! apalis checks its queries with `sqlx::query!`, and ships their descriptions. But if `DATABASE_URL` is set, for
//! whatever other program, the macro connects to that database instead and the build fails. `SQLX_OFFLINE` prevents
//! it, and a package has no other way to set that for its dependencies: `cargo install --git` reads no
//! `.cargo/config.toml`. All the work is done by `sqlx-macros-core`.
//!
//! Cargo applies a `[patch]` only to the package that it is asked to build. A crate that depends on glen with its
//! default features, or a copy of glen from a registry, has to be built with `SQLX_OFFLINE=true`.

use std::fmt::Display;

use proc_macro::TokenStream;
use sqlx_macros_core::{FOSS_DRIVERS, derives, query, test_attr};
use syn::parse_macro_input;

fn tokens(expanded: Result<proc_macro2::TokenStream, impl Display>) -> TokenStream {
    expanded.unwrap_or_else(|error| syn::Error::new(proc_macro2::Span::call_site(), error).into_compile_error()).into()
}

#[proc_macro]
pub fn expand_query(input: TokenStream) -> TokenStream {
    std::env::set_var("SQLX_OFFLINE", "true");
    tokens(query::expand_input(parse_macro_input!(input), FOSS_DRIVERS))
}

#[proc_macro]
pub fn migrate(input: TokenStream) -> TokenStream {
    tokens(sqlx_macros_core::migrate::expand(parse_macro_input!(input)))
}

#[proc_macro_derive(FromRow, attributes(sqlx))]
pub fn from_row(input: TokenStream) -> TokenStream {
    tokens(derives::expand_derive_from_row(&parse_macro_input!(input)))
}

// Nothing in glen uses the rest, but sqlx exports them.

#[proc_macro_derive(Encode, attributes(sqlx))]
pub fn encode(input: TokenStream) -> TokenStream {
    tokens(derives::expand_derive_encode(&parse_macro_input!(input)))
}

#[proc_macro_derive(Decode, attributes(sqlx))]
pub fn decode(input: TokenStream) -> TokenStream {
    tokens(derives::expand_derive_decode(&parse_macro_input!(input)))
}

#[proc_macro_derive(Type, attributes(sqlx))]
pub fn sql_type(input: TokenStream) -> TokenStream {
    tokens(derives::expand_derive_type_encode_decode(&parse_macro_input!(input)))
}

#[proc_macro_attribute]
pub fn test(arguments: TokenStream, input: TokenStream) -> TokenStream {
    tokens(test_attr::expand(arguments.into(), parse_macro_input!(input)))
}

//! The dashboard and the API browser.

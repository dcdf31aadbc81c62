//! A server, and calls to it.

use std::{sync::Arc, time::Duration};

use reqwest::{
    Method,
    blocking::{Client, RequestBuilder, multipart},
    header::HeaderMap,
};
use serde_json::Value;

use super::{Process, Site, eventually, id};

pub(super) fn client() -> Client {
    #[allow(deprecated, reason = "the provider that glen itself uses")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    // Nothing here speaks TLS, and loading the system's certificates is slow.
    Client::builder().no_proxy().tls_certs_only([]).timeout(Duration::from_secs(180)).build().unwrap()
}

pub struct Server {
    pub process: Process,
    pub site: Arc<Site>,
    /// Sent with each request.
    pub key: Option<&'static str>,
    flags: Vec<String>,
    client: Client,
}

impl Server {
    pub fn start() -> Self {
        Self::with(&[])
    }

    pub fn with(flags: &[&str]) -> Self {
        Self::on(Site::new(), flags)
    }

    pub fn on(site: impl Into<Arc<Site>>, flags: &[&str]) -> Self {
        let site = site.into();
        let process = Process::try_start(&site, &[&["serve"], flags].concat()).unwrap();
        Self { process, site, key: None, flags: flags.iter().map(ToString::to_string).collect(), client: client() }
    }

    /// Starts it again, after `kill -9` if it still runs.
    pub fn restart(&mut self) {
        let flags = self.flags.clone();
        self.restart_with(&flags.iter().map(String::as_str).collect::<Vec<_>>());
    }

    pub fn restart_with(&mut self, flags: &[&str]) {
        self.process.kill();
        *self = Self { key: self.key, ..Self::on(self.site.clone(), flags) };
    }

    pub fn url(&self) -> &str {
        self.process.greeting.trim().rsplit(' ').next().unwrap()
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let request = self.client.request(method, format!("{}{path}", self.url()));
        self.key.iter().fold(request, RequestBuilder::bearer_auth)
    }

    pub fn get(&self, path: &str) -> Reply {
        self.request(Method::GET, path).into()
    }

    pub fn delete(&self, path: &str) -> Reply {
        self.request(Method::DELETE, path).into()
    }

    pub fn post_json(&self, path: &str, body: &Value) -> Reply {
        self.request(Method::POST, path).json(body).into()
    }

    pub fn post_bytes(&self, path: &str, body: impl AsRef<[u8]>) -> Reply {
        self.request(Method::POST, path).body(body.as_ref().to_vec()).into()
    }

    /// `files` are (field, file name, bytes).
    pub fn post_form(&self, path: &str, files: &[(&str, &str, &[u8])], fields: &[(&str, &str)]) -> Reply {
        let mut form = multipart::Form::new();
        for (field, name, bytes) in files {
            form = form.part(field.to_string(), multipart::Part::bytes(bytes.to_vec()).file_name(name.to_string()));
        }
        for (field, text) in fields {
            form = form.text(field.to_string(), text.to_string());
        }
        self.request(Method::POST, path).multipart(form).into()
    }

    /// Returns the data set's record.
    #[track_caller]
    pub fn upload(&self, bytes: impl AsRef<[u8]>) -> Value {
        self.post_bytes("/v1/datasets", bytes).expect(201).json()
    }

    /// Returns the record of the job, which has succeeded.
    #[track_caller]
    pub fn fit(&self, request: Value) -> Value {
        let job = self.post_json("/v1/jobs?wait=120", &request).expect(200).json();
        assert_eq!(job["status"], "succeeded", "{job}");
        job
    }

    /// Returns the job's path.
    #[track_caller]
    pub fn submit(&self, request: Value) -> String {
        format!("/v1/jobs/{}", id(&self.post_json("/v1/jobs", &request).expect(202).json()))
    }

    #[track_caller]
    pub fn record(&self, path: &str) -> Value {
        self.get(path).expect(200).json()
    }

    #[track_caller]
    pub fn cancel(&self, job: &str) -> Value {
        self.post_bytes(&format!("{job}/cancel"), b"").expect(200).json()
    }

    /// The job's record once it has this status.
    #[track_caller]
    pub fn until(&self, job: &str, status: &str) -> Value {
        eventually(&format!("{job} is {status}"), || {
            let record = self.record(job);
            assert!(record["status"] == status || record["finished_at"].is_null(), "expected {status}: {record}");
            (record["status"] == status).then_some(record)
        })
    }
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl From<RequestBuilder> for Reply {
    fn from(request: RequestBuilder) -> Self {
        let response = request.send().unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        Self { status, headers, body: response.bytes().unwrap().into() }
    }
}

impl Reply {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|error| panic!("{error} in {}", self.text()))
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    /// Empty if there is no such header.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.text());
        self
    }

    /// Checks that this is the given problem, and returns its detail.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str) -> String {
        assert_eq!((self.status, self.header("content-type")), (status, "application/problem+json"), "{}", self.text());
        let problem = self.json();
        assert_eq!((&problem["status"], &problem["code"]), (&status.into(), &code.into()), "{problem}");
        problem["detail"].as_str().unwrap().to_owned()
    }
}

//! The S3 client, with time-outs that a slow transfer survives and a dead one does not.

use std::{io, time::Duration};

use futures_util::future::BoxFuture;
use object_store::{
    ClientConfigKey, ClientOptions, ObjectStore, RetryConfig,
    aws::AmazonS3Builder,
    client::{
        HttpClient, HttpConnector, HttpError, HttpErrorKind, HttpRequest, HttpResponse, HttpService, ReqwestConnector,
    },
    prefix::PrefixStore,
};

/// How long S3 may say nothing, unless `AWS_READ_TIMEOUT` is set.
const SILENCE: Duration = Duration::from_secs(30);
/// The slowest upload that is not taken for a dead one, in bytes a second.
const SLOWEST_UPLOAD: usize = 32_000;

/// Opens `s3://bucket/prefix`, with the usual `AWS_*` variables.
pub(super) fn open(url: &url::Url) -> Result<impl ObjectStore, String> {
    // An error here means only that a provider is installed already.
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds with a C compiler alone")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let retry = RetryConfig { max_retries: 3, retry_timeout: Duration::from_secs(15), ..Default::default() };
    let bucket = AmazonS3Builder::from_env().with_url(url.as_str()).with_retry(retry).with_http_connector(Connector);
    // Objects go one at a time in any case, and not every S3 server has the call that deletes many.
    let bucket = bucket.with_disable_bulk_delete(true).build().map_err(|error| format!("Cannot use S3: {error}"))?;
    let prefix = object_store::path::Path::from_url_path(url.path()).map_err(|error| error.to_string())?;
    Ok(PrefixStore::new(bucket, prefix))
}

#[derive(Debug)]
struct Connector;

impl HttpConnector for Connector {
    fn connect(&self, options: &ClientOptions) -> object_store::Result<HttpClient> {
        let silence = match options.get_config_value(&ClientConfigKey::ReadTimeout) {
            Some(given) => humantime::parse_duration(&given).map_err(|error| object_store::Error::Generic {
                store: "S3",
                source: format!("AWS_READ_TIMEOUT: {error}").into(),
            })?,
            None => SILENCE,
        };
        // object_store's default is 30 s for a whole request, which a large object cannot meet.
        let options = match std::env::var_os("AWS_TIMEOUT") {
            Some(_) => options.clone(),
            None => options.clone().with_timeout_disabled(),
        };
        let connect = |options| ReqwestConnector::default().connect(&options);
        let downloads = connect(options.clone().with_read_timeout(silence))?;
        let uploads = connect(options.with_read_timeout_disabled())?;
        Ok(HttpClient::new(Client { downloads, uploads, silence }))
    }
}

/// S3 says nothing while it takes a body, so an upload gets time by its size.
#[derive(Debug)]
struct Client {
    downloads: HttpClient,
    uploads: HttpClient,
    silence: Duration,
}

impl HttpService for Client {
    fn call<'client, 'call>(&'client self, request: HttpRequest) -> BoxFuture<'call, Result<HttpResponse, HttpError>>
    where
        'client: 'call,
    {
        let sending = Duration::from_secs((request.body().content_length() / SLOWEST_UPLOAD) as u64);
        Box::pin(async move {
            if sending.is_zero() {
                return self.downloads.execute(request).await;
            }
            let silent = |_| Err(HttpError::new(HttpErrorKind::Timeout, io::Error::from(io::ErrorKind::TimedOut)));
            tokio::time::timeout(self.silence + sending, self.uploads.execute(request)).await.unwrap_or_else(silent)
        })
    }
}

//! How a fit is laid out as objects: `RUN.graphs`, and a `RUN.PART` for each large part, so that reading the edges of a
//! large job reads neither its signals nor its unlikely pairs.

mod version1;
mod version2;

use std::sync::Arc;

use futures_util::future::{join_all, try_join_all};
use serde_json::Value;

use super::{Store, codec::Object};
use crate::{
    jobs::blocking,
    request::{Error, Result},
    results::{
        StoredFit,
        stored::{GRAPHS, Matrices},
    },
};

impl Store {
    /// Returns the bytes stored.
    pub async fn put_fit(&self, run: &str, fit: &Arc<StoredFit>) -> Result<u64> {
        let writes = fit.contents().parts().into_iter().map(|part| async move {
            let fit = fit.clone();
            self.write(&format!("{run}.{part}"), move |out| version2::write(&fit, part, out)).await
        });
        join_all(writes).await.into_iter().sum()
    }

    /// The graphs of a fit, and these other parts, which it must have.
    pub async fn fit(&self, run: &str, parts: &[&'static str]) -> Result<StoredFit> {
        let others = parts
            .iter()
            .filter(|&&part| part != GRAPHS)
            .map(|&part| async move { self.decode::<Value>(run, part).await.map(|object| (part, object)) });
        let (graphs, others) = tokio::try_join!(self.decode::<Value>(run, GRAPHS), try_join_all(others))?;
        blocking(move || {
            let mut fit =
                if is_version_1(&graphs)? { version1::read_graphs(graphs) } else { version2::read_graphs(graphs) }?;
            for (part, mut object) in others {
                if is_version_1(&object)? {
                    let signals = object.dense.pop().ok_or_else(too_few_matrices)?;
                    fit.matrices.insert(part.to_owned(), Matrices::one(signals));
                } else {
                    fit.matrices.extend(version2::read_part(object)?);
                }
            }
            Ok(fit)
        })
        .await
    }
}

fn is_version_1(object: &Object<Value>) -> Result<bool> {
    match object.meta["version"].as_u64() {
        None => Ok(true),
        Some(version2::VERSION) => Ok(false),
        Some(later) => Err(Error::corrupt(format!("a fit has layout {later}, which this version of glen cannot read"))),
    }
}

fn too_few_matrices() -> Error {
    Error::corrupt("an object has too few matrices")
}

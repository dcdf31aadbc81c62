//! How a fit is laid out as objects: `RUN.graphs`, and a `RUN.PART` for each large part, so that reading the edges of a
//! large job reads neither its signals nor its unlikely pairs.

mod version1;
mod version2;

use std::sync::Arc;

use futures_util::future::{join_all, try_join_all};

use super::{Store, codec::Object};
use crate::{
    jobs::blocking,
    request::{Error, Result},
    results::{
        RawObject, StoredFit,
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
            .map(|&part| async move { self.part(run, part).await.map(|object| (part, object)) });
        let (graphs, others) = tokio::try_join!(self.part(run, GRAPHS), try_join_all(others))?;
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

    /// Release 0.1.0 gave a part with signals no header.
    async fn part(&self, run: &str, part: &str) -> Result<Object<RawObject>> {
        let Object { meta, dense, sparse } = self.decode::<Option<RawObject>>(run, part).await?;
        Ok(Object { meta: meta.unwrap_or_default(), dense, sparse })
    }
}

fn is_version_1(object: &Object<RawObject>) -> Result<bool> {
    match object.meta.get("version").and_then(|version| version.get().parse().ok()) {
        None => Ok(true),
        Some(version2::VERSION) => Ok(false),
        Some(later) => Err(Error::corrupt(format!("a fit has layout {later}, which this version of glen cannot read"))),
    }
}

fn too_few_matrices() -> Error {
    Error::corrupt("an object has too few matrices")
}

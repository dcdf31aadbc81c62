//! A JSON object whose members stay text. As a tree of values, a long list of names takes thirty times its size.

use std::fmt;

use serde::de::{DeserializeOwned, MapAccess, Visitor, value::MapDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::{RawValue, to_raw_value};

/// The members, in order.
#[derive(Clone, Debug, Default)]
pub struct RawObject(pub Vec<(String, Box<RawValue>)>);

impl RawObject {
    /// The fields of a struct that are not null.
    pub fn of_given(fields: &impl Serialize) -> Self {
        let json = serde_json::to_string(fields).expect("plain data");
        let mut object: Self = serde_json::from_str(&json).expect("a struct is an object");
        object.0.retain(|(_, value)| value.get() != "null");
        object
    }

    pub fn get(&self, name: &str) -> Option<&RawValue> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, value)| &**value)
    }

    pub fn push(&mut self, name: &str, value: &impl Serialize) {
        self.0.push((name.to_owned(), to_raw_value(value).expect("plain data")));
    }

    /// The members whose names are `wanted`, as a `T`.
    pub fn parse<T: DeserializeOwned>(
        &self,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<T, serde_path_to_error::Error<serde_json::Error>> {
        let members = self.0.iter().map(|(name, value)| (name.as_str(), &**value));
        serde_path_to_error::deserialize(MapDeserializer::new(members.filter(|(name, _)| wanted(name))))
    }
}

impl Serialize for RawObject {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de> Deserialize<'de> for RawObject {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for RawObject {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

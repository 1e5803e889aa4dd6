//! `"kind": "network"`: stations joined by routes.

pub mod metrics;
mod model;
pub mod overload;
pub mod routes;
mod station;

pub use model::{Layout, Network, RoutedClass, listed};
pub use routes::{Blocking, Leg, Routing};
pub use station::{Station, VisitingClass};

//! The core as its callers see it. One binary, so that it links once.

mod combinations;
mod coverage;
mod extremes;
mod figures;
mod goals;
mod jobs;
mod layers;
mod methods;
mod page;
mod reference;
mod refusals;
mod simulation;
mod support;
mod surface;
mod sweeps;

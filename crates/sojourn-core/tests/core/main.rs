//! The core as its callers see it. One binary, so that it links once.

mod approximations;
mod chains;
mod combinations;
mod coverage;
mod drawing;
mod extremes;
mod figures;
mod flows_on_the_page;
mod goals;
mod jobs;
mod layers;
mod methods;
mod networks;
mod networks_on_the_page;
mod page;
mod processes;
mod random_networks;
mod reference;
mod refusals;
mod schedulers;
mod simulation;
mod support;
mod surface;
mod sweeps;
mod traffic;

//! Runs the bare loop for so many customers.

fn main() {
    let customers = std::env::args().nth(1).and_then(|text| text.parse().ok()).expect("a number of customers");
    println!("{}", bare_loop::run(customers));
}

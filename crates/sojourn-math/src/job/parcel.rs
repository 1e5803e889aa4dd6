//! A result as plain numbers, so that it crosses to another thread or worker unchanged.

/// It is read in the order that it was written.
#[derive(Default)]
pub struct Parcel {
    pub(super) numbers: Vec<f64>,
    read: usize,
}

impl Parcel {
    pub(super) fn of(numbers: &[f64]) -> Self {
        Self { numbers: numbers.to_vec(), read: 0 }
    }

    pub fn put(&mut self, number: f64) {
        self.numbers.push(number);
    }

    pub fn put_list(&mut self, numbers: &mut dyn Iterator<Item = f64>) {
        let start = self.numbers.len();
        self.put(0.0);
        numbers.for_each(|number| self.put(number));
        self.numbers[start] = (self.numbers.len() - start - 1) as f64;
    }

    pub fn put_text(&mut self, text: &str) {
        self.put_list(&mut text.chars().map(|letter| u32::from(letter).into()));
    }

    pub fn take(&mut self) -> f64 {
        self.read += 1;
        self.numbers[self.read - 1]
    }

    pub fn take_count(&mut self) -> usize {
        self.take() as usize
    }

    pub fn take_list(&mut self) -> &[f64] {
        let length = self.take_count();
        self.read += length;
        &self.numbers[self.read - length..self.read]
    }

    pub fn take_text(&mut self) -> String {
        self.take_list().iter().filter_map(|&code| char::from_u32(code as u32)).collect()
    }

    pub fn is_read(&self) -> bool {
        self.read == self.numbers.len()
    }
}

//! Matrices in compressed sparse row form.

use nalgebra::DMatrix;

/// Within a row, columns are distinct and in no particular order.
#[derive(Clone, Debug)]
pub struct Sparse {
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
    column_count: usize,
}

impl Sparse {
    /// A matrix with no rows yet.
    pub fn with_columns(column_count: usize) -> Self {
        Self { starts: vec![0], columns: Vec::new(), values: Vec::new(), column_count }
    }

    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (column, value) in entries {
            self.columns.push(column as u32);
            self.values.push(value);
        }
        self.starts.push(self.columns.len() as u32);
    }

    pub fn row_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn column_count(&self) -> usize {
        self.column_count
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let span = self.starts[row] as usize..self.starts[row + 1] as usize;
        let columns = self.columns[span.clone()].iter().map(|&column| column as usize);
        columns.zip(self.values[span].iter().copied())
    }

    #[inline]
    pub fn row_times(&self, row: usize, x: &[f64]) -> f64 {
        self.row(row).fold(0.0, |sum, (column, value)| sum + value * x[column])
    }

    /// y = A·x
    pub fn apply(&self, x: &[f64], y: &mut [f64]) {
        y.iter_mut().enumerate().for_each(|(row, y)| *y = self.row_times(row, x));
    }

    /// Where an entry of the pattern is among [`Self::values_mut`].
    pub fn position(&self, row: usize, column: usize) -> usize {
        self.starts[row] as usize + self.row(row).take_while(|&(own, _)| own != column).count()
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    pub fn diagonal_entry(&self, row: usize) -> f64 {
        self.row(row).find(|&(column, _)| column == row).map_or(0.0, |(_, value)| value)
    }

    pub fn transposed(&self) -> Self {
        let mut starts = vec![0; self.column_count + 1];
        self.columns.iter().for_each(|&column| starts[column as usize + 1] += 1);
        (0..self.column_count).for_each(|column| starts[column + 1] += starts[column]);
        let mut next = starts.clone();
        let (mut columns, mut values) = (vec![0; self.values.len()], vec![0.0; self.values.len()]);
        for row in 0..self.row_count() {
            for (column, value) in self.row(row) {
                let slot = next[column] as usize;
                (columns[slot], values[slot]) = (row as u32, value);
                next[column] += 1;
            }
        }
        Self { starts, columns, values, column_count: self.row_count() }
    }

    pub fn to_dense(&self) -> DMatrix<f64> {
        let mut dense = DMatrix::zeros(self.row_count(), self.column_count);
        for row in 0..self.row_count() {
            self.row(row).for_each(|(column, value)| dense[(row, column)] = value);
        }
        dense
    }

    /// Pᵀ·A·P
    pub fn galerkin_product(&self, prolongation: &Self) -> Self {
        prolongation.transposed().times(&self.times(prolongation))
    }

    /// The product with `right`, by Gustavson's row-wise algorithm.
    pub fn times(&self, right: &Self) -> Self {
        let mut product = Self::with_columns(right.column_count);
        let mut slot_of = vec![usize::MAX; right.column_count];
        for row in 0..self.row_count() {
            let start = product.values.len();
            for (inner, left_value) in self.row(row) {
                for (column, right_value) in right.row(inner) {
                    if !(start..product.values.len()).contains(&slot_of[column]) {
                        slot_of[column] = product.values.len();
                        product.columns.push(column as u32);
                        product.values.push(0.0);
                    }
                    product.values[slot_of[column]] += left_value * right_value;
                }
            }
            product.starts.push(product.values.len() as u32);
        }
        product
    }
}

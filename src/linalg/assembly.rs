//! Sparse matrices from finite elements' contributions, and parts of them.

use super::Sparse;

/// Row, column and value.
pub type Entry = (usize, usize, f64);

impl Sparse {
    /// A square matrix. Entries at the same place add up.
    pub fn from_entries(size: usize, entries: impl Iterator<Item = Entry>) -> Self {
        let mut rows = vec![Vec::new(); size];
        entries.for_each(|(row, column, value)| rows[row].push((column, value)));
        let mut matrix = Self::with_columns(size);
        rows.into_iter().for_each(|row| matrix.push_summed_row(row));
        matrix
    }

    /// Appends a row in which a column may occur several times.
    pub fn push_summed_row(&mut self, mut entries: Vec<(usize, f64)>) {
        entries.sort_by_key(|entry| entry.0);
        let columns = entries.chunk_by(|a, b| a.0 == b.0);
        self.push_row(columns.map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum())));
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> + Clone {
        (0..self.row_count()).flat_map(|i| self.row(i).map(move |(j, value)| (i, j, value)))
    }

    /// The given rows and columns, numbered in the order given.
    pub fn submatrix(&self, rows: &[usize], columns: &[usize]) -> Self {
        let mut place = vec![None; self.column_count()];
        columns.iter().enumerate().for_each(|(k, &column)| place[column] = Some(k));
        let mut part = Self::with_columns(columns.len());
        for &row in rows {
            part.push_row(
                self.row(row).filter_map(|(column, value)| Some((place[column]?, value))),
            );
        }
        part
    }

    /// A·x
    pub fn product(&self, x: &[f64]) -> Vec<f64> {
        (0..self.row_count()).map(|row| self.row_times(row, x)).collect()
    }
}

/// The entries of `vector` at `places`.
pub fn gather(vector: &[f64], places: &[usize]) -> Vec<f64> {
    places.iter().map(|&place| vector[place]).collect()
}

/// A vector of this size that has `values` at `places`, and zero elsewhere.
pub fn scatter(values: &[f64], places: &[usize], size: usize) -> Vec<f64> {
    let mut vector = vec![0.0; size];
    places.iter().zip(values).for_each(|(&place, &value)| vector[place] = value);
    vector
}

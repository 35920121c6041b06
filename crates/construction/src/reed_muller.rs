use crate::{Error, Order, gaussian_approximation};

/// By the weight of a position's row, 2^(the ones of its index); of equals, the higher index is better.
///
/// Where K is the dimension of a Reed-Muller code, the K best positions are that code.
pub fn reed_muller(length: usize) -> Order {
    by_row_weight((0..length as u32).collect())
}

/// By row weight, and among equal weights as [`gaussian_approximation`] ranks them.
pub fn rm_polar(length: usize, rate: f64, ebn0_db: f64) -> Result<Order, Error> {
    Ok(by_row_weight(gaussian_approximation(length, rate, ebn0_db)?.indices().to_vec()))
}

fn by_row_weight(mut tie_order: Vec<u32>) -> Order {
    tie_order.sort_by_key(|index| index.count_ones());
    Order::new(tie_order)
}

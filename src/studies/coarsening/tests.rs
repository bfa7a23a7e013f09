use super::*;
use crate::flow::{Tensor, tests::TILTED};
use crate::testing::{assert_all_close, assert_close, normals};

fn upscaled(soil: &Squares, boundary: CellBoundary) -> Vec<f64> {
    coarse_grain(soil, soil.side, boundary).unwrap().soil.tensors[0].0.concat()
}

#[test]
fn a_constant_tensor_is_its_own_upscaling() {
    for boundary in [CellBoundary::Zero, CellBoundary::Nzf] {
        assert_all_close(
            &upscaled(&Squares::new(4, |_, _| TILTED), boundary),
            &TILTED.0.concat(),
            1e-13,
        );
    }
}

#[test]
fn the_stiffness_matrix_has_the_energy_of_a_linear_head() {
    let head: Vec<f64> = (0..16).map(|node| (2 * (node % 4) - 3 * (node / 4)) as f64).collect();
    let energy =
        crate::linalg::dot(&head, &Squares::new(3, |_, _| TILTED).stiffness().product(&head));
    assert_close(energy, 9.0 * crate::mesh::dot([2.0, -3.0], TILTED.times([2.0, -3.0])), 1e-13);
}

#[test]
fn any_laminate_upscales_to_its_arithmetic_and_harmonic_mean() {
    // The larger one goes through multigrid.
    for side in [16, 128] {
        let layers: Vec<f64> = normals(3, side).into_iter().map(f64::exp).collect();
        let arithmetic = layers.iter().sum::<f64>() / side as f64;
        let harmonic = side as f64 / layers.iter().map(|k| 1.0 / k).sum::<f64>();
        let soil = Squares::scalar(side, |_, j| layers[j]);
        let exact = [arithmetic, 0.0, 0.0, harmonic];
        assert_all_close(&upscaled(&soil, CellBoundary::Nzf), &exact, 1e-10);
        assert_close(flux(&Squares::scalar(side, |i, _| layers[i])).unwrap(), harmonic, 1e-10);
        // Fixing the head all round forces water across the layers.
        let stiff = upscaled(&soil, CellBoundary::Zero);
        assert!(stiff[3] > 1.01 * harmonic && stiff[3] < arithmetic);
    }
}

#[test]
fn a_square_inclusion_has_obnosovs_permeability() {
    let inner = |k: usize| (16..48).contains(&k);
    let soil = Squares::scalar(64, |i, j| if inner(i) && inner(j) { 10.0 } else { 1.0 });
    let exact = (31.0_f64 / 13.0).sqrt();
    assert_all_close(&upscaled(&soil, CellBoundary::Nzf), &[exact, 0.0, 0.0, exact], 1e-3);
}

#[test]
fn kings_rule_is_the_conductance_of_its_resistor_network() {
    // Each centre is joined to its end of the block, and to its two neighbours, by half cells.
    let k = [0.3, 5.0, 2.0, 0.7];
    let mut network = nalgebra::Matrix4::from_diagonal(&k.map(|k| 2.0 * k).into());
    for (a, b) in [(0, 1), (2, 3), (0, 2), (1, 3)] {
        let link = 2.0 / (1.0 / k[a] + 1.0 / k[b]);
        for (place, sign) in [((a, a), 1.0), ((b, b), 1.0), ((a, b), -1.0), ((b, a), -1.0)] {
            network[place] += sign * link;
        }
    }
    let head =
        network.lu().solve(&nalgebra::Vector4::new(2.0 * k[0], 0.0, 2.0 * k[2], 0.0)).unwrap();
    assert_close(Average::King.of(k), 2.0 * (k[1] * head[1] + k[3] * head[3]), 1e-13);
}

#[test]
fn the_averages_of_two_layers_are_their_means() {
    let (along, across) = ([1.0, 1.0, 9.0, 9.0], [1.0, 9.0, 1.0, 9.0]);
    use Average::*;
    let expected = [
        (Arithmetic, [5.0, 5.0]),
        (Geometric, [3.0, 3.0]),
        (Harmonic, [1.8, 1.8]),
        (King, [5.0, 1.8]),
        (KingAcross, [1.8, 5.0]),
        (MigdalKadanoff, [5.0, 1.8]),
    ];
    for (rule, means) in expected {
        assert_all_close(&[rule.of(along), rule.of(across)], &means, 1e-15);
    }
}

#[test]
fn a_block_whose_tensor_would_be_indefinite_gets_its_mean() {
    // One tight, lopsided block in soil that is a million times as permeable.
    let tight = [[1.0, 30.0], [2.0, 1.0]];
    let soil = Squares::scalar(4, |i, j| if i < 2 && j < 2 { tight[j][i] } else { 1e6 });
    let coarse = coarse_grain(&soil, 2, CellBoundary::Nzf).unwrap();
    assert_eq!((coarse.soil.tensors[0], coarse.replaced), (Tensor([[8.5, 0.0], [0.0, 8.5]]), 1));
}

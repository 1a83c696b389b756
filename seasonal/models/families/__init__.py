"""What several related methods share: each module takes a fold to a fit."""

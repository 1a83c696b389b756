"""Tests of a model's form and assumptions. They score no forecast."""

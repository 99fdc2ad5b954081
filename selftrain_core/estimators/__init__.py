"""Estimators: each turns training statistics into candidate scores. One file each."""

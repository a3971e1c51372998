"""Kabata and Kawaguchi: does a train car empty sooner without a clearance beside its door?"""

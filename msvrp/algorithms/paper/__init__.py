"""The paper's methods: MS, Guided-MS and MNS-TS."""

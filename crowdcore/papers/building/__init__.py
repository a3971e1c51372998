"""Yoshihara, Nakao, Ōnari and Oguri: the evacuation of an office tower."""

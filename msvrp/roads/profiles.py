"""Which roads a kind of vehicle may use, and how fast: small changes to OSRM's own profiles."""

# The profile that each builds on, and the Lua that changes it.
_CHANGES = {
    "car": ("car", ""),
    "truck": (
        "car",
        """
        profile.vehicle_height, profile.vehicle_width, profile.vehicle_length = 3.8, 2.5, 10
        profile.vehicle_weight, profile.vehicle_max_speed = 12000, 85
        table.insert(profile.access_tags_hierarchy, 1, 'hgv')
        table.insert(profile.restrictions, 1, 'hgv')
        """,
    ),
    "bicycle": ("bicycle", ""),
    "foot": ("foot", ""),
}
PROFILES = tuple(_CHANGES)


def profile_script(profile: str) -> str:
    base, changes = _CHANGES[profile]
    # Nothing is ever excluded, and each class that could be is prepared apart.
    return f"""
        local base = require('{base}')
        local base_setup = base.setup
        base.setup = function()
            local profile = base_setup()
            profile.excludable = nil
            {changes}
            return profile
        end
        return base
    """

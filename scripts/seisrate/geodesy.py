"""Distances on a sphere of 6371 km."""

import numpy as np
from numpy.typing import ArrayLike

from seisrate.arrays import Array

EARTH_RADIUS_KM = 6371.0


def cartesian(longitude: ArrayLike, latitude: ArrayLike) -> Array:
    """Earth-centred x, y and z in km, along axis 0."""
    lon, lat = np.broadcast_arrays(np.radians(longitude), np.radians(latitude))
    ring = EARTH_RADIUS_KM * np.cos(lat)
    return np.stack([ring * np.cos(lon), ring * np.sin(lon), EARTH_RADIUS_KM * np.sin(lat)])


def chord_km(arc_km: Array) -> Array:
    """The straight line under a great-circle arc."""
    return 2 * EARTH_RADIUS_KM * np.sin(np.minimum(arc_km / (2 * EARTH_RADIUS_KM), np.pi / 2))


def distance_km(lon_a: ArrayLike, lat_a: ArrayLike, lon_b: ArrayLike, lat_b: ArrayLike) -> Array:
    """Great-circle distance.

    >>> round(float(distance_km(179.95, 0, -179.95, 0)), 1)
    11.1
    """
    phi_a, phi_b = np.radians(lat_a), np.radians(lat_b)
    across = np.sin(np.radians(np.subtract(lon_b, lon_a)) / 2) ** 2
    haversine = np.sin((phi_b - phi_a) / 2) ** 2 + np.cos(phi_a) * np.cos(phi_b) * across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def wrap_longitude(longitude: Array) -> Array:
    """Into [-180, 180], leaving values already there untouched."""
    return np.where(np.abs(longitude) > 180, np.round((longitude + 180) % 360 - 180, 10), longitude)


def local_km(points: Array, origin: Array) -> Array:
    """East and north of `origin` for rows of (longitude, latitude), by azimuthal equidistant projection."""
    apart, lat, lat_0 = np.radians(points[:, 0] - origin[0]), np.radians(points[:, 1]), np.radians(origin[1])
    azimuth = np.arctan2(
        np.sin(apart) * np.cos(lat), np.cos(lat_0) * np.sin(lat) - np.sin(lat_0) * np.cos(lat) * np.cos(apart)
    )
    reach = distance_km(origin[0], origin[1], points[:, 0], points[:, 1])
    return np.column_stack([reach * np.sin(azimuth), reach * np.cos(azimuth)])


def points_between(start: Array, end: Array, count: int) -> Array:
    """`count` evenly spaced rows of (longitude, latitude) along a great circle, ends included."""
    a, b = cartesian(*start), cartesian(*end)
    angle = max(float(distance_km(*start, *end)) / EARTH_RADIUS_KM, 1e-12)
    along = np.linspace(0, 1, count)[:, None]
    x, y, z = (np.sin((1 - along) * angle) * a + np.sin(along * angle) * b).T
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])).round(6)

"""The downloads of a fit, which are those of any network."""

from doems.exports.network_formats import NETWORK_FORMATS

MODEL_FORMATS = NETWORK_FORMATS

"""The tuned numbers of the petrophysics, by subject.

Unless a source is given, they were chosen on the public wells of the `shear-log` recipe, and no script refits them.
Published and physical constants stay beside their formulas. Depths and lengths are in m, velocities in km/s, densities
in g/cm³, resistivities in ohm m and gamma ray in API. A separation is neutron less density porosity, on limestone.

Stored fits rest on these values and record their `VERSION`. To change one is to change the numbers of every stored fit,
so better values belong in a new function with a set of its own.
"""

from dataclasses import dataclass

VERSION = 1

Range = tuple[float, float]
"""The least and the greatest value."""
Ramp = tuple[float, float]
"""The value at which a weight is 0, and that at which it is 1. The weight is straight between them and level beyond."""


@dataclass(frozen=True)
class Readings:
    """What a log can read in rock, and how it is smoothed. A length of smoothing is the deviation of a Gaussian."""

    vp: Range = 1.3, 8
    gamma_ray: Range = 0, 2000
    density: Range = 1.2, 3.2
    density_for_flags: Range = 1, 3.5  # wider, since the flags look for coal and bad hole
    neutron: Range = -0.1, 1
    resistivity: Range = 0.01, 1e6
    photoelectric: Range = 1, 7
    nuclear_smoothing: float = 1  # of neutron and density
    sonic_smoothing: float = 1
    sonic_smoothing_share: float = 0.3  # Vp goes this share of the way to its smoothed value,
    sonic_smoothing_limits: Range = 0.88, 1.15  # but the logged over the resulting Vp stays within these.


@dataclass(frozen=True)
class BadLogs:
    """The signs of a washout, a spike, filler and a casing."""

    washed_out: float = 1.2  # the hole's diameter over the bit's
    pad_lifted: float = 0.15  # the density correction
    section_length: float = 150  # A hole that is wide for longer than this was drilled so.
    spike_ratio: float = 1.3  # Vp over its median, or the reverse
    spike_length: float = 2  # over which that median is taken
    bed_density_step: float = 0.05  # A jump in Vp is a real bed if the density follows it by this much.
    filler_departure: float = 2e-4  # the relative departure from a straight line that rounding explains
    filler_length: float = 5
    steel_vp: Range = 5.1, 5.65  # about 57 µs/ft
    casing_length: float = 5
    casing_density: float = 2.25  # Rock as fast as steel is denser than this.
    below_casing_vp: float = 4  # Without a density, the rock below a casing must be slower than this.


@dataclass(frozen=True)
class CoalAndEvaporites:
    """The logs of coal, salt and anhydrite. Coal's Vp/Vs is customary; the others come from the mineral library."""

    least_resistivity: float = 3  # of coal and salt
    coal_greatest_density: float = 1.9
    coal_vp: Range = 2.05, 3.3
    coal_least_neutron: float = 0.35
    coal_vp_vs: float = 2.0
    salt_greatest_density: float = 2.25
    salt_vp: Range = 4.25, 4.8
    salt_greatest_neutron: float = 0.08
    salt_vp_vs: float = 1.74
    anhydrite_least_density: float = 2.87
    anhydrite_least_vp: float = 5.3
    anhydrite_greatest_neutron: float = 0.04
    anhydrite_vp_vs: float = 1.79


@dataclass(frozen=True)
class Clay:
    """Clay from the gamma ray, from neutron and density, and failing those from the sonic."""

    usual_gamma_ray: Ramp = 20, 150  # from clean rock to shale
    percentiles: Range = 5, 95  # of a well's gamma ray, taken as its clean and shale lines
    least_shale_line: float = 80
    least_contrast: float = 40  # between those lines
    sand_separation: float = -0.04
    lime_separation_gain: float = 0.06  # what a limestone adds to that
    shale_separation: float = 0.22
    slow_vp: Ramp = 4.5, 2.3  # By the sonic alone, clay is that of fast rock plus a gain times this weight.
    in_fast_rock: float = 0.2
    slow_rock_gain: float = 0.5
    cement_cut: float = 0.6  # the share of the clay that is taken off in fully cemented rock


@dataclass(frozen=True)
class Carbonate:
    """The signs for and against carbonate, and how they spread from clean beds to the shale around them."""

    clay_separation: float = 0.15  # what pure clay adds to the separation
    not_quartz_separation: Ramp = -0.055, -0.005
    not_quartz_photoelectric: Ramp = 2.2, 3.2
    not_mud_vp: Ramp = 2.4, 3
    low_gamma_ray: Ramp = 65, 28
    low_gamma_ray_alone: Ramp = 45, 20  # without neutron and density
    high_photoelectric: Ramp = 3, 4.5
    photoelectric_weight: float = 0.5  # beside a gamma ray
    fast_vp: Ramp = 3.2, 4.2  # the sign of last resort
    fast_weight: float = 0.5
    clean_exponent: float = 4  # A row's own signs count as its clay-free share to this power.
    bed_length: float = 2.5
    sequence_length: float = 170
    sequence_weight: float = 0.1  # where that of a clean bed's own signs is 1


@dataclass(frozen=True)
class Burial:
    """How burial stiffens sand and shale."""

    trend_depths: Range = 1000, 3500  # Burial alone gives the two values of `trend_vp` at these depths.
    trend_vp: Range = 2.3, 3.8
    cemented_vp_ratio: Ramp = 1, 1.7  # Vp over that trend, as a sign of calcite cement
    cementing_depth: float = 2300  # about 80 °C, where quartz grows and smectite turns to illite
    cementing_width: float = 250
    largest_vp_vs: float = 10  # of mud too slow to have a frame


@dataclass(frozen=True)
class Porosity:
    """Porosity from the density, and density from the sonic."""

    grain_density: float = 2.66  # of sand and shale
    carbonate_density_gain: float = 0.05  # what pure carbonate adds to that
    water_density: float = 1.03
    gas_density_cut: float = 0.5  # The tool reads the flushed zone, where about half of the gas is left.
    least: float = 0.02
    bound_water_clay: Ramp = 0.1, 0.5  # how far the clay's water is added to an interpreted porosity
    mud_vp: float = 1.5  # at the sea floor
    mud_density_cut: float = 0.2  # the share by which that mud is lighter than Gardner's rule has it
    mud_vp_scale: float = 0.25  # the rise in Vp over which that share falls by a factor of e


@dataclass(frozen=True)
class Fluid:
    """Water and hydrocarbon. The geotherm serves only the rows that are given no temperature."""

    surface_temperature: float = 5  # °C
    gradient: float = 0.033  # °C/m
    unknown_depth: float = 2500
    porous: float = 0.1  # the porosity above which a row tells of the water's resistivity
    water_percentile: float = 25  # of the apparent water resistivity in those rows
    water_margin: float = 1.5  # a factor on it, so that the scatter of wet rock is not taken for hydrocarbon
    pay_resistivity: Ramp = 1.5, 4  # where the water's resistivity is not given
    soft_vp: Ramp = 2.8, 2.2
    soft_resistivity_gain: float = 2  # In soft rock, pay needs a resistivity higher by this multiple of itself.
    reservoir_clay: Ramp = 0.7, 0.3  # These two say how far Archie's law is believed.
    reservoir_porosity: Ramp = 0.04, 0.12
    believed_clay: Ramp = 0.8, 0.4  # how far a given saturation is believed
    gas_separation: Ramp = -0.07, -0.2
    gas_saturation: float = 0.8  # the least that a full crossover stands for
    unseen_separation: Ramp = 0.35, -0.05  # These two say how far a row without a resistivity looks like a reservoir.
    unseen_vp: Ramp = 2.5, 3


@dataclass(frozen=True)
class OrganicCarbon:
    """Passey's overlay, against the shales around a row."""

    baseline_length: float = 300
    clay_exponent: float = 2  # A row counts in the baseline as its clay to this power.
    shale_clay: Ramp = 0.4, 0.7
    maturity: float = 10  # the level of organic metamorphism


@dataclass(frozen=True)
class ShearError:
    """What each cause adds in quadrature to the error of a predicted Vs, which is 1 without any.

    The sizes are rounded from the wells' residuals, or are a guess where the wells have few such rows.
    """

    no_clay: float = 0.8
    no_porosity: float = 1.0
    no_neutron: float = 0.8
    no_fluid: float = 0.7
    no_depth: float = 1.2
    carbonate_without_porosity: float = 4.0  # from one well
    cement: float = 1.7
    hydrocarbon: float = 0.6
    hydrocarbon_brine: Ramp = 1, 0.6
    shallow: float = 0.6
    shallow_burial: Ramp = 2600, 1800
    washout: float = 1.5
    filler: float = 1.5
    spike_or_casing: float = 5.0
    soft_vp: float = 3  # In slower rock the whole error grows as this over Vp, to the power below.
    soft_exponent: float = 2
    rough_sonic: float = 1.1  # for each unit of roughness
    roughness_unit: float = 0.05  # a relative departure of Vp from its local mean
    roughness_mean_length: float = 2  # of that mean
    roughness_smoothing: float = 3
    roughness_length: float = 1.5  # Rows more than twice this far apart hide the roughness,
    usual_roughness: float = 0.8  # and get this.
    greatest_roughness: float = 4


READINGS = Readings()
BAD_LOGS = BadLogs()
COAL_AND_EVAPORITES = CoalAndEvaporites()
CLAY = Clay()
CARBONATE = Carbonate()
BURIAL = Burial()
POROSITY = Porosity()
FLUID = Fluid()
ORGANIC_CARBON = OrganicCarbon()
SHEAR_ERROR = ShearError()

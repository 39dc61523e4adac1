"""The tuned numbers of pore pressure, as one set with a version.

None is fitted by a program. A number is assumed unless its note gives another source. The assumed ones were chosen
with the wells of benchmarks/pressure.py in view, and that script shows what a change does. A pair is a ramp: a rule
has no effect at the first value and its full effect at the second, so that no result jumps at a threshold.
"""

from dataclasses import dataclass

VERSION = 2
"""Raise this whenever a number below changes. Version 1 averaged the shale in fixed bins, with sharp thresholds."""

Ramp = tuple[float, float]


@dataclass(frozen=True)
class Tuning:
    """Lengths are in m, velocities in km/s and densities in g/cm³. Scatters are of the logarithm of a log."""

    # Readings outside these limits cannot be of rock, and are taken as gaps.
    density_limits: tuple[float, float] = (1.3, 3.3)
    vp_limits: tuple[float, float] = (1.3, 8)
    resistivity_limits: tuple[float, float] = (0.01, 1e4)  # ohm.m
    slowest_gardner_vp: float = 1.45  # A sonic slower than water gives no density.

    # The compaction of mud, which has the exponential form of Athy's law.
    grain_density: float = 2.68
    mud_porosity: float = 0.55  # at the sea floor
    compaction_length: float = 2000  # the burial over which the porosity falls by a factor of e
    compaction_stress: float = 22  # MPa: about the effective stress at that burial, under normal pressure
    density_gap: float = 50  # A longer gap in density is filled from the log's medians, not from its last readings.
    density_join: float = 400  # the length of log on each side of a gap that gives those medians

    # Picking shale.
    shale_line_reach: float = 200  # The shale line is taken from the rock within this distance.
    shale_line_ranks: tuple[float, float] = (0.72, 0.94)  # It is the mean of the clay between these quantiles.
    shale_fraction: float = 0.7  # A shale has at least this fraction of the shale line's clay.
    shale_clay_limits: tuple[float, float] = (0.25, 0.6)  # That least clay is kept within these limits.
    organic_gamma_ray: float = 130  # API. Organic shale exceeds this,
    organic_ratio: float = 1.5  # and also this multiple of the median shale's gamma ray.

    # Averaging and smoothing the logs of shale.
    bed: float = 20  # the spacing of the beds into which rows are averaged
    full_bed: float = 10  # A bed with less shale than this has proportionally less weight.
    least_shale: float = 8  # A well with less shale than this is refused.
    edge_shale: float = 30  # The top and the base of the shale are the mean depths of this much at each end.
    level_reach: float = 100  # A bed's level is the mean of the rows within this distance
    level_ranks: tuple[float, float] = (0.4, 0.6)  # that lie between these quantiles.
    outlier: float = 2  # Rows are clipped at this many mean deviations from their level.
    step: float = 6  # Beds whose levels differ by this many mean deviations are not smoothed together.
    least_deviation: float = 0.007  # The mean deviation is taken to be at least this.
    reach_limits: tuple[float, float] = (200, 600)  # The least and greatest distance over which logs are smoothed.
    smoothed_shale: float = 300  # The window widens until it holds this much shale,
    usual_deviation: float = 0.025  # at this mean deviation. A noisier log needs proportionally more.
    slope_damping: float = 0.01  # Damps the slope of the smoothing line, as a fraction of the squared reach.
    uneven: Ramp = (0.01, 0.015)  # the scatter of Vp between beds, from uniform shale to silty or limy shale

    # The normal trend of velocity.
    mudline_vp: float = 1.55  # The default trend, of smectite-rich marine shale: its Vp at the sea floor,
    decay: float = 2300  # and the burial over which its slowness, less that of solid shale, falls by a factor of e.
    solid_vp: float = 5.4  # of shale without pores
    mudline_grid: tuple[float, float, int] = (1.45, 4.6, 70)  # the least, the greatest and the number of values tried
    decay_grid: tuple[float, float, int] = (900, 6000, 30)
    mudline_widths: tuple[float, float] = (0.02, 0.08)  # of the prior, towards slower and towards faster trends
    decay_widths: tuple[float, float] = (0.05, 0.12)
    gains: tuple[float, ...] = (0.0, 0.1, 0.2)  # The illite gains tried. `illitized_shale` gives about 0.2.
    gain_chances: tuple[float, ...] = (0.02, 0.08, 0.9)  # their prior probabilities
    scatters: tuple[float, ...] = (0.015, 0.03, 0.06)  # of Vp about the trend, each as likely as the others
    shallow_scatter: float = 0.15  # more scatter at the sea floor, from till, ooze and hardgrounds
    shallow_length: float = 500  # the burial over which that falls by a factor of e
    mixed_lean: float = 4  # In silty or limy shale, the scatter above the trend is wider by this multiple.
    mixed_illite: float = 0.25  # the fraction of that widening which remains in pure illite
    formation: float = 150  # This thickness of beds counts as one independent measurement.
    deep_start: Ramp = (1300, 1700)  # the burial of the first shale at which a slow trend is ruled out
    dense_illite: Ramp = (0.3, 0.7)  # the illite fraction at which a bed counts as dense
    dense_thickness: Ramp = (150, 450)  # the thickness of dense beds at which a slow trend is ruled out
    dense_allowance: float = 0.03  # Dense beds still allow a trend that is slower than the default by this fraction.
    ruled_out_width: float = 0.005  # the standard deviation by which a trend may pass either limit

    # The normal trend of resistivity.
    slope_grid: tuple[float, float, int] = (0, 1, 21)  # ln R per km
    level_grid: tuple[float, float, int] = (-1.5, 2, 141)  # ln R, relative to the shallowest shale
    level_shale: float = 200  # the thickness of that shallowest shale
    resistivity_slope: float = 0.3  # the default slope, in ln R per km
    slope_widths: tuple[float, float] = (0.1, 0.15)  # of its prior, below and above
    resistivity_power: float = 0.4  # R to this power varies with stress as Vp does, by Eaton's exponents 1.2 and 3.

    # Where overpressure begins, and how much of it is kept.
    retention: float = 1500  # the median burial at which overpressure begins
    retention_width: float = 0.6  # the standard deviation of the logarithm of that burial
    drained: float = 1000  # By those two, three wells in four are normally pressured down to this burial.
    greatest_shortfall: float = 0.3  # In overpressured shale, any shortfall of ln Vp up to this is equally likely.
    counted: Ramp = (0.8, 0.2)  # the probability of normal pressure at which a shortfall is read as overpressure
    onset: Ramp = (-0.005, 0.01)  # the shortfall of ln Vp at which a bed joins the overpressure below it
    slow: Ramp = (0.25, 0.75)  # the fraction of a bed's stress deficit at which another belongs to its slow run
    sealed: float = 300  # A slow run this thick keeps all its overpressure.
    log_end: Ramp = (150, 50)  # the distance to the end of the logs at which a shale may go on below them
    cemented: Ramp = (2800, 3200)  # the burial at which cemented rock can seal a thin shale
    overpressured: float = 0.1  # A shale must lack this fraction of its normal stress to be given a cause.
    fracture_limit: float = 0.95  # The rock leaks at this fraction of the way from hydrostatic to overburden.

    # Clay and unloading.
    illite_offset: float = 0.15  # Illite is this much denser than smectite of one Vp. `illitized_shale`: 0.1 to 0.3.
    least_illite: float = -0.5  # Ooze and pure smectite are lighter than Gardner's curve, down to this fraction.
    clay_reach: float = 200  # the distance over which one bed's density tells the clay of another
    clay_support: float = 40  # This much shale with a density, within that distance, tells it fully.
    clay_smoothing: float = 180  # the width of the bell curve under which the illite fraction is averaged
    hot: Ramp = (0.05, 0.1)  # the progress of illitization at which a shale can have been unloaded
    reversal: Ramp = (0.03, 0.06)  # the greatest fall of ln Vp below a peak, from noise to unloading
    peak_width: float = 0.02  # Beds within about this much of the peak's ln Vp count as part of the peak.
    new_illite: float = 0.25  # the illite fraction, beyond that of the cool beds, which shows fluid loss
    mud_vp: float = 1.4  # Bowers's curve has no stress at this velocity, which is below every trend.
    least_rise: float = 0.05  # The trend is taken to be at least this much faster.
    model_clay: float = 0.6  # of the rock of the `shale` method. The trend sets its level, so only its shape is used.

    # The band.
    unknown_illite: float = 0.5  # the standard error of an illite fraction where there is no density
    gain_error: float = 1 / 3  # the relative standard error of the illite gain
    surely_overpressured: Ramp = (0.15, 0.05)  # the probability of normal pressure at which p10 is overpressured
    maybe_overpressured: Ramp = (0.95, 0.85)  # and that at which p90 is
    salinity: float = 0.02  # the relative error of a hydrostatic pressure
    drift: float = 0.2  # Far from any shale, the pressure may be off by this fraction of the normal stress.
    drift_length: float = 500  # the distance at which that is reached
    long_gap: float = 200  # A gap this long in the log that gives the pressure is reported.


TUNING = Tuning()

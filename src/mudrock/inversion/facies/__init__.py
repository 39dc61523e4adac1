"""From seismic attributes to porosity, clay, saturation and the probability of each facies.

The prior is a list of weighted rocks, each with the attributes that it would show. `logs` takes rocks from wells, and
`prior` from ranges that the user wrote. `forward` is the recipe that gives them another fluid or depth, and
`calibrating` puts these together. `posterior` tabulates Bayes' rule, `scoring` tests it on rock that was left out,
`stored` writes the calibration down, and `attributes` reads a table or a cube.
"""

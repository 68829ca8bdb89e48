namespace HrvStream.MfEngine;

/// <summary>A line over scales j, and how well it fits. Sums use the weights of the fit.</summary>
/// <param name="Slope">The rise per scale. For a cumulant it is the log-cumulant times ln 2.</param>
/// <param name="Intercept">The value at j = 0.</param>
/// <param name="RSquared">The share of the variance that the line explains. It says little when the slope is near 0.</param>
/// <param name="Residual">The root mean square distance of the points from the line.</param>
public readonly record struct LineFit(double Slope, double Intercept, double RSquared, double Residual);

"""Systems over power series: their arithmetic, their proof rules and their written form."""

"""`paint`: each change of colour purges the paint guns, and a run of one colour may have a limit.

paint: {batch_limit: 12}
"""

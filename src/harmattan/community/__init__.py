"""Village power, wind pumps and appraisal, on the same finance as screening."""

void import('./widget').then((widget) => widget.showRatings(document.getElementById('reviews')!))
